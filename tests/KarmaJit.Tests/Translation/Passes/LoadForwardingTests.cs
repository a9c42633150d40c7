using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class LoadForwardingTests
{
    [Fact]
    public void A_pop_takes_the_value_that_was_pushed() => IrListing.AssertRewrites(
        "forward-loads",
        "push r0 1 | pop r1 0 | mov r15 r1 0",
        """
        b0:
            v0 = r0
            v1 = r14
            check v1 in 3..1048575 else interpret @0
            i32[v1] = v0 + 1
            leave v0 + 1
        """,
        with: "merge-checks");

    [Fact]
    public void A_cell_that_a_loop_updates_is_carried_in_a_phi() => IrListing.AssertRewrites(
        "forward-loads",
        "top: load r0 100 | addi r0 1 | store r0 100 | cmpi r0 50 | jl top | syscall r0 0",
        """
        b0:
            v0 = i32[100]
            goto b1(v0)
        b1(v1):
            i32[100] = v1 + 1
            if (v1 + 1) < 50 goto b1(v1 + 1) else b2
        b2:
            leave @5
        """);

    [Fact]
    public void A_store_that_may_alias_hides_the_value() => IrListing.AssertLeavesAlone(
        "forward-loads",
        "store r0 100 | storer r1 r2 0 | load r0 100 | mov r15 r0 0");

    [Fact]
    public void An_address_that_needs_a_division_is_not_loaded_ahead_of_the_test_of_its_divisor()
    {
        const string Source = """
            syscall r2 100
            top: cmpi r2 0 | jeq skip | lc r0 900 | lc r1 0 | div r0 r2 0 | loadr r3 r0 0 | add r4 r3 0
            skip: addi r5 1 | cmpi r5 5 | jl top | syscall r5 102 | syscall r0 0
            """;

        Assert.Equal("5", Outcome.OnEveryEngine(KarmaSource.Brief(Source), input: "0").Output);
    }
}
