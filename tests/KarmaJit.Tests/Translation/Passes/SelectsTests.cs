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
}
