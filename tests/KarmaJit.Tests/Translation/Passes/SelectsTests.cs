using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class SelectsTests
{
    [Fact]
    public void A_short_branch_becomes_a_select() => IrListing.AssertRewrites(
        "selects",
        "cmp r0 r1 0 | jl less | sub r0 r1 0 | less: store r0 100 | halt r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            i32[100] = select(v0 < v1, v0, v0 - v1)
            interpret @4
        """);

    [Fact]
    public void A_division_is_never_computed_ahead_of_the_test_that_guards_it() => IrListing.AssertLeavesAlone(
        "selects",
        "lc r1 0 | cmpi r2 0 | jeq skip | div r0 r2 0 | skip: store r0 100 | halt r0 0",
        with: "drop-checks");

    [Theory]
    [InlineData("", false)]
    [InlineData("addi r0 1 |", true)]
    [InlineData("storer r0 r5 9000 |", true)]
    public void A_maximum_is_selected_unless_it_is_only_the_greatest_so_far(string use, bool isSelected)
    {
        string listing = IrListing.Of(
            $"""
            top: loadr r1 r5 5000 | cmp r1 r0 0 | jle keep | mov r0 r1 0
            keep: {use} addi r5 1 | cmpi r5 100 | jl top | halt r0 0
            """,
            "selects");

        Assert.Equal(isSelected, listing.Contains("select(", StringComparison.Ordinal));
    }
}
