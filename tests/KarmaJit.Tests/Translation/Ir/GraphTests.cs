using KarmaJit.Translation.Ir;

namespace KarmaJit.Tests.Translation.Ir;

public class GraphTests
{
    private readonly Sketch _s = new();

    [Fact]
    public void A_substituted_copy_is_folded() =>
        Assert.Same(_s.X + 5, _s.Graph.Substitute(_s.X + _s.Y, [_s.X + 2, _s.Const(3)]));

    [Fact]
    public void A_substituted_copy_has_the_range_of_its_own_inputs()
    {
        Node small = (_s.X & 7) + 1;

        Assert.Equal(Interval.Full(IrType.I32), _s.Graph.Substitute(small, [_s.Y, small.B]).Range);
    }

    [Fact]
    public void A_safe_division_is_not_copied_over_a_divisor_that_may_be_zero()
    {
        Node quotient = _s.X.With(Op.Div, (_s.Y & 7) + 1);

        Assert.False(quotient.MayThrow);
        Assert.Null(_s.Graph.Substitute(quotient, [_s.X, _s.Y & 7]));
        Assert.NotNull(_s.Graph.Substitute(quotient, [_s.X, (_s.Y & 7) + 2]));
    }

    [Fact]
    public void Nothing_is_copied_over_an_input_that_is_missing_or_may_throw()
    {
        Assert.Null(_s.Graph.Substitute(_s.X + _s.Y, [_s.X, null]));
        Assert.Null(_s.Graph.Substitute(_s.X + _s.Y, [_s.X, _s.X.With(Op.Div, _s.Y)]));
    }

    [Fact]
    public void A_replacement_reaches_every_expression_that_holds_the_node()
    {
        Node sum = (_s.X * _s.Y) + 1;

        _s.Graph.Replace(_s.Y, _s.Const(1));

        Assert.Same(_s.X + 1, _s.Graph.Resolve(sum));
    }
}
