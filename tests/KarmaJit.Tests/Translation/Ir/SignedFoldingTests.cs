using KarmaJit.Translation.Ir;
using static KarmaJit.Tests.Translation.Sketch;

namespace KarmaJit.Tests.Translation.Ir;

public class SignedFoldingTests
{
    private readonly Sketch _s = new();

    private Node Sign => _s.Const(int.MinValue);

    [Fact]
    public void A_comparison_of_words_whose_signs_are_flipped_is_signed() =>
        Assert.Equal("lesssigned(x, y)", Show((_s.X ^ Sign).With(Op.Less, _s.Y + Sign)));

    [Fact]
    public void A_constant_counts_as_flipped() =>
        Assert.Equal("lesssigned(x, 5)", Show((_s.X ^ Sign).With(Op.Less, int.MinValue + 5)));

    [Fact]
    public void One_flipped_side_is_not_enough() => Assert.Equal(Op.Less, (_s.X ^ Sign).With(Op.Less, _s.Y).Op);

    [Fact]
    public void A_flipped_word_shifted_down_less_the_shifted_sign_is_a_signed_shift()
    {
        Node count = _s.Y & 31;

        Assert.Equal("shrsigned(x, 4)", Show(((_s.X ^ Sign) >>> 4) - (Sign >>> 4)));
        Assert.Equal("shrsigned(x, and(y, 31))", Show((_s.X ^ Sign).With(Op.Shr, count) - Sign.With(Op.Shr, count)));
    }

    [Fact]
    public void A_byte_whose_top_bit_is_flipped_and_taken_away_has_its_sign_extended() =>
        Assert.Equal("shrsigned(shl(and(x, 255), 24), 24)", Show((_s.X & 255).With(Op.Xor, 128) - 128));

    [Fact]
    public void A_field_with_bits_above_its_sign_is_left_alone() =>
        Assert.Equal("add(xor(and(x, 511), 128), -128)", Show((_s.X & 511).With(Op.Xor, 128) - 128));
}
