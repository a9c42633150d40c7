using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class DropChecksTests
{
    [Fact]
    public void A_masked_index_needs_no_check() => IrListing.AssertRewrites(
        "drop-checks",
        "andi r0 255 | loadr r0 r0 4096 | mov r15 r0 0",
        """
        b0:
            v0 = r0
            v1 = i32[(v0 & 255) + 4096]
            leave v1
        """);

    [Fact]
    public void A_branch_proves_the_range_of_what_it_compared() => IrListing.AssertRewrites(
        "drop-checks",
        "cmpi r0 32 | jge out | shl r1 r0 0 | mov r15 r1 0 | out: halt r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            if not(v0 < 32) goto b2 else b1
        b1:
            leave v1 << v0
        b2:
            interpret @4
        """);

    [Fact]
    public void A_mask_that_allows_cells_past_the_end_keeps_its_check() => IrListing.AssertLeavesAlone(
        "drop-checks",
        "shri r0 11 | loadr r0 r0 0 | mov r15 r0 0");
}
