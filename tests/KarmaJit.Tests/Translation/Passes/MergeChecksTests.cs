using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class MergeChecksTests
{
    [Fact]
    public void One_check_covers_a_run_of_pushes() => IrListing.AssertRewrites(
        "merge-checks",
        "push r0 0 | push r1 0 | push r2 0 | halt r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            v2 = r2
            v3 = r14
            check v3 in 6..1048575 else interpret @0
            i32[v3] = v0
            i32[v3 - 1] = v1
            i32[v3 - 2] = v2
            interpret @3
        """);

    [Fact]
    public void A_check_behind_a_branch_gives_an_earlier_one_its_upper_bound_but_not_its_lower() => Assert.Equal(
        ["check v0 in 0..1048566 else interpret @0", "check v0 in 1..1048576 else interpret @4"],
        IrListing.Lines(
            IrListing.Of(
                "loadr r1 r0 0 | cmpi r1 0 | jeq out | loadr r1 r0 9 | loadr r1 r0 -1 | out: mov r15 r1 0",
                "merge-checks"),
            "check"));
}
