using CsCheck;
using KarmaJit.Tests.Support;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Tests.Translation.Ir;

public class IntervalTests
{
    private readonly Sketch _s = new();

    [Fact]
    public void Every_value_lies_in_the_range_of_its_expression() =>
        new Formulas(depth: 3).Any.Select(Formulas.Situations).Check(5_000, (whole, situation) =>
        {
            Sketch sketch = situation.NewSketch();
            foreach (Formula part in whole.Parts)
            {
                Interval range = part.BuildIn(sketch).Range;
                if (part.ValueFor(situation.Values) is { } value && (value < range.Min || value > range.Max))
                {
                    Assert.Fail($"{part} is {value} for {situation}, outside {range.Min}..{range.Max}.");
                }
            }
        });

    [Fact]
    public void A_masked_index_plus_a_base_has_exact_bounds() =>
        Assert.Equal(new Interval(9000, 10_023), ((_s.X & 1023) + 9000).Range);

    [Fact]
    public void A_sum_that_may_wrap_may_be_anything() =>
        Assert.Equal(Interval.Full(IrType.I32), ((_s.X >>> 1) + 1).Range);

    [Fact]
    public void A_remainder_is_below_its_divisor() => Assert.Equal(new Interval(0, 9), _s.X.With(Op.Rem, 10).Range);

    [Fact]
    public void A_comparison_that_the_ranges_decide_is_a_constant() =>
        Assert.Same(_s.Const(1), (_s.X & 255).With(Op.Less, 256));

    [Fact]
    public void A_negative_range_does_not_decide_an_unsigned_comparison() =>
        Assert.Equal(Interval.Boolean, ((_s.X & 255) - 1).With(Op.Less, 256).Range);
}
