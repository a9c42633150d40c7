using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class DerivedPhisTests
{
    private const string Chase = "top: loadr r3 r3 0 | addi r0 1 | cmp r0 r1 0 | jl top | syscall r0 0";

    [Fact]
    public void An_exit_works_out_the_flags_of_a_loops_test_from_its_counter()
    {
        string source = $"cmp r0 r1 0 | {Chase}";

        Assert.EndsWith("flags = order(v3, v1)", CheckIn(source, "early-saves"), StringComparison.Ordinal);
        Assert.DoesNotContain("order", CheckIn(source, ""), StringComparison.Ordinal);
    }

    [Fact]
    public void A_loop_that_is_entered_with_other_flags_carries_them() =>
        Assert.DoesNotContain("order", CheckIn($"cmp r0 r2 0 | {Chase}", "early-saves"), StringComparison.Ordinal);

    [Theory]
    [InlineData("cmp r0 r1 0")]
    [InlineData("cmp r1 r0 0")]
    public void A_fault_in_the_first_iteration_shows_the_flags_that_the_loop_was_entered_with(string comparison)
    {
        string start = $"syscall r1 100 | syscall r3 100 | {comparison}";

        var faulted = Outcome.OnEveryEngine(KarmaSource.Brief($"{start} | {Chase}"), input: "9 -1");
        var compared = Outcome.OnEveryEngine(KarmaSource.Brief($"{start} | syscall r0 0"), input: "9 -1");

        Assert.Equal((3u, compared.Flags), (faulted.Ending.Address, faulted.Flags));
    }

    private static string CheckIn(string source, string passes) =>
        IrListing.Lines(IrListing.Of(source, passes, after: "saves", showStates: true), "check").Single();
}
