using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class SavePlacementTests
{
    private const string ThreeChecks = "addi r0 1 | storer r4 r1 0 | storer r4 r2 0 | storer r4 r3 0 | mov r15 r4 0";

    [Fact]
    public void A_value_that_many_exits_would_save_is_written_once_ahead_of_them() => Assert.Equal(
        """
        b0:
            v0 = r0
            v1 = r1
            v2 = r2
            v3 = r3
            v4 = r4
            r0 = v0 + 1
            check v1 in 5..1048575 else interpret @1
            i32[v1] = v4
            check v2 in 5..1048575 else interpret @2
            i32[v2] = v4
            check v3 in 5..1048575 else interpret @3
            i32[v3] = v4
            leave v4
        """,
        Saved(ThreeChecks, "early-saves"));

    [Fact]
    public void Without_early_saves_each_exit_saves_what_has_changed_and_nothing_else() => Assert.Equal(
        ["r0 = v0 + 1", "r0 = v0 + 1", "r0 = v0 + 1"],
        IrListing.Lines(Saved(ThreeChecks, ""), "check").Select(line => line.Split(" with ")[1]));

    [Fact]
    public void A_value_that_few_exits_save_is_left_to_them()
    {
        const string OneCheck = "addi r0 1 | storer r4 r1 0 | mov r15 r4 0";

        Assert.Equal(Saved(OneCheck, ""), Saved(OneCheck, "early-saves"));
    }

    [Fact]
    public void A_loop_without_calls_writes_nothing_to_the_state()
    {
        string listing = Saved(
            "top: addi r0 1 | storer r4 r0 0 | loadr r1 r1 0 | loadr r2 r2 0 | cmpi r0 9 | jl top | syscall r0 0",
            "early-saves");

        Assert.Equal(3, IrListing.Lines(listing, "check").Count(line => line.Contains("r0 = ")));
        Assert.Empty(IrListing.Lines(listing, "r0 = "));
    }

    [Fact]
    public void A_register_that_gets_its_old_value_back_after_an_early_write_is_saved_again()
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief("""
                syscall r1 100 | syscall r2 100 | syscall r3 100 | mov r5 r0 0 | addi r0 7
                storer r4 r1 0 | storer r4 r2 0 | storer r4 r3 0 | mov r0 r5 0 | storer r4 r3 -2000 | syscall r0 0
                """),
            input: "1000 1001 1002");

        Assert.Equal((9u, 0ul), (outcome.Ending.Address, outcome.Registers[0]));
    }

    private static string Saved(string source, string passes) =>
        IrListing.Of(source, passes, after: "saves", showStates: true);
}
