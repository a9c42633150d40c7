using CsCheck;
using KarmaJit.Tests.Support;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Tests.Translation.Passes;

public class SelectLoweringTests
{
    private readonly Sketch _s = new();

    private Node IsLess => _s.X.With(Op.Less, _s.Y);

    [Fact]
    public void A_lowered_select_has_the_same_value_and_holds_no_select() =>
        new Formulas(depth: 2).Select.Select(Formulas.Situations).Check(8_000, (written, situation) =>
        {
            Sketch sketch = situation.NewSketch();
            var lowered = Formula.Of(Lower(sketch, written.BuildIn(sketch)));

            Assert.DoesNotContain(lowered.Parts, part => part.Op == Op.Select);
            if (written.ValueFor(situation.Values) is { } value && lowered.ValueFor(situation.Values) != value)
            {
                Assert.Fail($"{written} is {value} for {situation}, and {lowered} is not.");
            }
        });

    [Fact]
    public void A_conditional_increment_subtracts_the_mask() => Assert.Equal(
        "sub(x, low(shrsigned(order(x, y), 63)))",
        Sketch.Show(Lower(_s, IsLess.Select(_s.X + 1, _s.X))));

    [Fact]
    public void A_minimum_takes_its_mask_and_its_step_from_one_difference() => Assert.Equal(
        "add(y, and(low(shrsigned(order(x, y), 63)), low(order(x, y))))",
        Sketch.Show(Lower(_s, IsLess.Select(_s.X, _s.Y))));

    private static Node Lower(Sketch sketch, Node value)
    {
        sketch.Entry.EndState = sketch.StateWith(value);
        SelectLowering.Run(sketch.Graph);
        return sketch.Graph.Resolve(value);
    }
}
