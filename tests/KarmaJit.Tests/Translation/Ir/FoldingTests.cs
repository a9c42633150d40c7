using CsCheck;
using KarmaJit.Tests.Support;
using KarmaJit.Translation.Ir;
using static KarmaJit.Tests.Translation.Sketch;

namespace KarmaJit.Tests.Translation.Ir;

public class FoldingTests
{
    private readonly Sketch _s = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_folded_expression_has_the_value_of_the_one_that_was_written(int depth) =>
        new Formulas(depth).Any.Select(Formulas.Situations).Check(10_000, (written, situation) =>
        {
            var folded = Formula.Of(written.BuildIn(situation.NewSketch()));
            if (written.ValueFor(situation.Values) is { } value && folded.ValueFor(situation.Values) != value)
            {
                Assert.Fail($"{written} is {value} for {situation}, and {folded} is not.");
            }
        });

    [Fact]
    public void Equal_expressions_are_one_node() => Assert.Same((_s.X * _s.Y) + 1, _s.Const(1) + (_s.X * _s.Y));

    [Fact]
    public void Constants_gather_at_the_end_of_a_sum() => Assert.Equal("add(x, -2)", Show(_s.Const(3) + _s.X - 5));

    [Fact]
    public void A_sum_of_words_wraps_around() => Assert.Equal("-2147483648", Show(_s.Const(int.MaxValue) + 1));

    [Fact]
    public void Two_offsets_from_one_base_differ_by_a_constant() => Assert.Equal("7", Show(_s.X + 4 - (_s.X - 3)));

    [Fact]
    public void Two_offsets_from_one_base_have_no_order_since_either_may_wrap() =>
        Assert.Equal("less(x, add(x, 1))", Show(_s.X.With(Op.Less, _s.X + 1)));

    [Fact]
    public void A_mask_that_clears_nothing_goes() => Assert.Equal("shr(x, 24)", Show((_s.X >>> 24) & 255));

    [Fact]
    public void A_test_of_the_flags_is_a_test_of_what_was_compared() =>
        Assert.Equal("less(x, y)", Show(_s.X.With(Op.Order, _s.Y).With(Op.LessSigned, 0)));

    [Fact]
    public void The_halves_of_a_value_pack_into_it() =>
        Assert.Equal("w", Show(_s.W.Apply(Op.Low).With(Op.Pack, _s.W.Apply(Op.High))));

    [Fact]
    public void A_division_that_would_throw_is_left_for_its_guard_to_prevent()
    {
        Assert.True(_s.Const(1).With(Op.Div, _s.X - _s.X).MayThrow);
        Assert.True(_s.Const(int.MinValue).With(Op.DivSigned, -1).MayThrow);
    }
}
