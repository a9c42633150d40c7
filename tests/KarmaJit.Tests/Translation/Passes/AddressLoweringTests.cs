using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Tests.Translation.Passes;

public class AddressLoweringTests
{
    private readonly Sketch _s = new();

    [Fact]
    public void A_constant_address_is_all_displacement() =>
        Assert.Equal(("0", 100), Lowered(_s.Load(_s.Entry, _s.Const(100))));

    [Fact]
    public void A_base_that_may_be_negative_keeps_its_sign() =>
        Assert.Equal(("widensigned(x)", 3), Lowered(_s.Load(_s.Entry, _s.X + 3)));

    [Fact]
    public void A_base_that_a_check_has_shown_to_be_natural_needs_no_sign()
    {
        Check(_s.X, new Interval(0, 1000));

        Assert.Equal(("widen(x)", 3), Lowered(_s.Store(_s.Entry, _s.X + 3, _s.Y)));
    }

    [Fact]
    public void A_check_says_nothing_of_an_access_before_it()
    {
        Access early = _s.Load(_s.Entry, _s.X + 3);
        Check(_s.X, new Interval(0, 1000));

        Assert.Equal(("widensigned(x)", 3), Lowered(early));
    }

    [Fact]
    public void A_load_ahead_of_its_check_is_masked_into_memory() =>
        Assert.Equal(("widen(and(add(x, 3), 1048575))", 0), Lowered(LoadAhead(_s.X + 3)));

    [Fact]
    public void A_load_ahead_of_its_check_needs_no_mask_if_it_cannot_stray_far()
    {
        Check(_s.X, new Interval(0, 1_048_575));

        Assert.Equal(("widen(x)", 64), Lowered(LoadAhead(_s.X + 64)));
    }

    private void Check(Node value, Interval allowed) =>
        _s.Entry.Append(new Guard(_s.Graph, Op.Check, value, _s.StateWith(_s.X)) { Allowed = allowed });

    private Access LoadAhead(Node address) =>
        _s.Entry.Append(new Access(_s.Graph, IrType.I32, Interval.Full(IrType.I32), address) { IsSpeculative = true });

    private (string Index, int Displacement) Lowered(Access access)
    {
        AddressLowering.Run(_s.Graph);
        return (Sketch.Show(access.A), (int)access.Displacement);
    }
}
