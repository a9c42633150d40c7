using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class HoistChecksTests
{
    [Fact]
    public void An_invariant_check_runs_before_the_loop() => IrListing.AssertRewrites(
        "hoist-checks",
        "top: storer r1 r0 0 | subi r1 1 | cmpi r1 0 | jne top | syscall r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            check v0 in 5..1048575 else interpret @0
            goto b1(v1)
        b1(v2):
            i32[v0] = v2
            if not((v2 - 1) == 0) goto b1(v2 - 1) else b2
        b2:
            leave @4
        """);

    [Fact]
    public void A_check_in_the_header_moves_to_the_edges_that_enter_it() => IrListing.AssertRewrites(
        "hoist-checks",
        "top: loadr r0 r0 0 | cmpi r0 0 | jne top | syscall r0 0",
        """
        b0:
            v0 = r0
            check v0 in 0..1048575 else interpret @0
            goto b1(v0)
        b1(v1):
            v2 = i32[v1]
            if not(v2 == 0) goto b3 else b2
        b2:
            leave @3
        b3:
            check v2 in 0..1048575 else interpret @0
            goto b1(v2)
        """);
}
