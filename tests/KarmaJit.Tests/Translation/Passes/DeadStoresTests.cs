using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class DeadStoresTests
{
    [Fact]
    public void A_push_that_is_overwritten_is_left_to_the_exit_between() => IrListing.AssertRewrites(
        "dead-stores",
        "push r0 0 | pop r1 0 | shl r2 r3 0 | push r2 0 | halt r0 0",
        """
        b0:
            v0 = r0
            v1 = r2
            v2 = r3
            v3 = r14
            check v3 in 5..1048575 else interpret @0
            guard v2 < 32 else interpret @2 with i32[v3] = v0
            i32[v3] = v1 << v2
            interpret @4
        """,
        with: "merge-checks forward-loads");

    [Fact]
    public void A_store_that_every_iteration_repeats_happens_after_the_loop() => IrListing.AssertRewrites(
        "dead-stores",
        "top: store r0 100 | subi r0 1 | cmpi r0 0 | jne top | halt r0 0",
        """
        b0:
            v0 = r0
            goto b1(v0)
        b1(v1):
            if not((v1 - 1) == 0) goto b1(v1 - 1) else b2
        b2:
            i32[100] = v1
            leave @4
        """);

    [Fact]
    public void A_store_that_a_load_may_read_stays() => IrListing.AssertLeavesAlone(
        "dead-stores",
        "store r0 100 | loadr r1 r2 0 | store r1 100 | halt r0 0");
}
