using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class CountedLoopsTests
{
    [Fact]
    public void An_index_that_the_test_bounds_is_checked_through_its_limit() => IrListing.AssertRewrites(
        "counted-loops",
        "top: storer r2 r0 100 | add r0 r3 0 | cmp r0 r1 0 | jl top | syscall r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            v2 = r2
            v3 = r3
            check v1 in 0..1048476 else interpret @0
            check v0 in 0..1048475 else interpret @0
            goto b1(v0)
        b1(v4):
            i32[v4 + 100] = v2
            if (v4 + v3) < v1 goto b1(v4 + v3) else b2
        b2:
            leave @4
        """);

    [Fact]
    public void A_pointer_that_moves_with_the_counter_is_checked_at_both_ends() => IrListing.AssertRewrites(
        "counted-loops",
        "top: storer r2 r0 0 | addi r0 4 | subi r1 1 | cmpi r1 0 | jne top | syscall r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            v2 = r2
            check v0 in 6..1048575 else interpret @0
            guard lesssigned(widensigned(v0) + (widen(v1 - 1) * 4), 1048576) else interpret @0
            goto b1(v0, v1)
        b1(v3, v4):
            i32[v3] = v2
            if not((v4 - 1) == 0) goto b1(v3 + 4, v4 - 1) else b2
        b2:
            leave @5
        """);

    [Fact]
    public void An_access_that_some_iterations_skip_keeps_its_check() => IrListing.AssertLeavesAlone(
        "counted-loops",
        """
        top: cmp r1 r3 0 | jl skip | storer r2 r0 0
        skip: addi r0 4 | subi r1 1 | cmpi r1 0 | jne top | syscall r0 0
        """);
}
