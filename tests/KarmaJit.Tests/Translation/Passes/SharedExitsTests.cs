using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class SharedExitsTests
{
    [Fact]
    public void The_checks_along_a_chain_of_loads_leave_by_the_first_ones_exit() => Assert.Equal(
        ["@0", "@0", "@0"],
        ExitsOfChecks("loadr r0 r0 0 | loadr r0 r0 0 | loadr r0 r0 0"));

    [Fact]
    public void One_exit_serves_four_checks_at_most() => Assert.Equal(
        ["@0", "@0", "@0", "@0", "@4", "@4"],
        ExitsOfChecks(string.Join('|', Enumerable.Repeat("loadr r0 r0 0", 6))));

    [Theory]
    [InlineData("store r0 100")]
    [InlineData("syscall r1 100")]
    [InlineData("syscall r2 101")]
    [InlineData("syscall r1 104")]
    [InlineData("syscall r1 102")]
    [InlineData("syscall r1 105")]
    public void No_exit_is_shared_across_an_effect(string effect) =>
        Assert.Equal(["@0", "@2"], ExitsOfChecks($"loadr r0 r0 0 | {effect} | loadr r0 r0 0"));

    [Fact]
    public void A_check_that_fails_after_a_read_does_not_read_again()
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief("syscall r1 100 | loadr r2 r1 0 | syscall r1 100 | loadr r2 r1 0 | syscall r0 0"),
            input: "100 2000000 7");

        Assert.Equal((3u, 2_000_000ul), (outcome.Ending.Address, outcome.Registers[1]));
    }

    [Fact]
    public void A_fault_behind_a_shared_exit_has_its_own_address_and_registers()
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief("syscall r1 100 | loadr r2 r1 0 | addi r3 5 | subi r2 1 | loadr r4 r2 0 | syscall r0 0"),
            input: "100");

        Assert.Equal((4u, 5ul), (outcome.Ending.Address, outcome.Registers[3]));
    }

    private static IEnumerable<string> ExitsOfChecks(string source) => IrListing
        .Lines(IrListing.Of(source + " | mov r15 r0 0", "share-exits", after: "share-exits"), "check")
        .Select(line => line.Split(' ')[^1]);
}
