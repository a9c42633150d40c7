using static KarmaJit.Tests.Translation.Sketch;

namespace KarmaJit.Tests.Translation.Ir;

public class ShiftFoldingTests
{
    private readonly Sketch _s = new();

    [Fact]
    public void An_index_that_is_scaled_up_and_down_loses_only_its_top_bits() =>
        Assert.Equal("and(add(x, 25), 1073741823)", Show(((_s.X << 2) + 100) >>> 2));

    [Fact]
    public void An_index_that_is_known_to_be_small_comes_back_whole() =>
        Assert.Equal("and(x, 1023)", Show((_s.X & 1023) << 2 >>> 2));

    [Fact]
    public void The_low_bits_of_a_scaled_sum_are_those_of_its_other_side() =>
        Assert.Equal("and(y, 3)", Show(((_s.X << 2) + _s.Y) & 3));

    [Fact]
    public void A_mask_wider_than_the_scale_keeps_the_sum() =>
        Assert.Equal("and(add(shl(x, 2), y), 7)", Show(((_s.X << 2) + _s.Y) & 7));

    [Fact]
    public void A_field_has_one_spelling_whether_it_is_masked_or_moved_first() =>
        Assert.Same((_s.X & 3) << 3, (_s.X << 3) & 24);

    [Fact]
    public void Two_shifts_become_one_only_while_the_count_stays_below_the_width() =>
        Assert.Equal(("shl(x, 31)", "shl(shl(x, 16), 16)"), (Show(_s.X << 16 << 15), Show(_s.X << 16 << 16)));
}
