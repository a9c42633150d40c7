using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Tests.Engines.Jit;

/// <summary>The program has a function at 100 that is called often, and one at 200 that was called once.</summary>
public class AgendaTests
{
    private readonly Agenda _agenda;

    public AgendaTests()
    {
        var profile = new ExecutionProfile(codeSize: 300);
        foreach (uint function in Enumerable.Repeat(100u, 50).Append(200u))
        {
            profile.NoteArrival(function);
        }

        _agenda = new Agenda(new TwoFunctions(), profile);
    }

    [Fact]
    public void A_hot_address_is_first_tried_as_part_of_its_function()
    {
        Report(120);

        Assert.Equal([(100u, 120u), (120u, 120u)], _agenda.Take().Select(job => (job.Entry, job.Wanted)));
    }

    [Fact]
    public void A_loop_in_a_function_that_is_seldom_called_gets_a_region_of_its_own()
    {
        Report(220);

        Assert.Equal([220u], Take());
    }

    [Fact]
    public void The_busiest_function_comes_first_and_is_handed_out_once()
    {
        Report(120, 220, 230, 230);

        Assert.Equal([230u], Take());
        Assert.Equal([100u, 120u], Take());
        Assert.Null(_agenda.Take());
    }

    [Fact]
    public void A_function_whose_region_had_no_room_for_an_address_is_not_tried_again()
    {
        Report(120);
        Take();
        _agenda.Finish(120, RegionOf(100, size: 10));

        Report(120);

        Assert.Equal([120u], Take());
    }

    [Fact]
    public void A_second_region_in_a_large_function_takes_more_heat_than_the_first()
    {
        Report(120);
        Take();
        _agenda.Finish(120, RegionOf(100, size: 70));

        Report(180);
        Assert.Null(_agenda.Take());
        Report(180);
        Assert.Equal([180u], Take());
    }

    [Fact]
    public void A_region_that_was_found_wanting_comes_before_any_heat()
    {
        Report(220, 220, 220);
        _agenda.Revise(new Job(100) { Version = 1 });

        Assert.Equal([100u], Take());
    }

    [Fact]
    public void A_function_that_a_new_region_has_inlined_is_no_longer_hot()
    {
        Report(120, 120, 220);
        Take();
        _agenda.Finish(120, RegionOf(100, size: 150));

        Assert.Null(_agenda.Take());
    }

    private static Region RegionOf(uint entry, int size) =>
        new(entry, code: null, [.. Enumerable.Range((int)entry, size).Select(cell => (uint)cell)], new uint[size], []);

    private void Report(params uint[] addresses) =>
        Array.ForEach(addresses, address => _agenda.Report(new Job(address)));

    private uint[] Take() => [.. _agenda.Take().Select(job => job.Entry)];

    private sealed class TwoFunctions : FlowDecoder
    {
        public override uint Entry => 0;

        public override bool StartsFunction(uint address) => address is 100 or 200;

        public override uint FunctionAround(uint address) => address / 100 * 100;

        public override uint InitialCell(uint address) => 0;

        public override Flow Decode(CodeView code, uint address) => new(FlowKind.Stop, address + 1);
    }
}
