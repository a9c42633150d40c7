using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class WideCountersTests
{
    [Fact]
    public void An_index_is_widened_once_before_its_loop() => IrListing.AssertRewrites(
        "wide-counters",
        "fill: storer r0 r1 4096 | addi r1 1 | cmpi r1 1000 | jl fill | syscall r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            check v1 in 0..1044479 else interpret @0
            goto b1(widensigned(v1))
        b1(v2):
            i32[low(v2) + 4096] = v0
            v3 = low(v2 + 1)
            if v3 < 1000 goto b1(v2 + 1) else b2
        b2:
            leave @4
        """,
        with: "counted-loops");

    [Fact]
    public void A_counter_that_may_wrap_around_stays_a_word() => IrListing.AssertLeavesAlone(
        "wide-counters",
        """
        next: cmpi r1 1000 | jge skip | storer r0 r1 4096
        skip: addi r1 70001 | subi r2 1 | cmpi r2 0 | jne next | syscall r0 0
        """,
        with: "counted-loops");
}
