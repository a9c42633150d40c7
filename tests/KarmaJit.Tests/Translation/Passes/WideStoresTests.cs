using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class WideStoresTests
{
    [Fact]
    public void Two_pushes_of_a_doubles_halves_are_one_store() => IrListing.AssertRewrites(
        "wide-stores",
        "itod r0 r2 0 | push r1 0 | push r0 0 | halt r0 0",
        """
        b0:
            v0 = r2
            v1 = r14
            check v1 in 5..1048575 else interpret @1
            v2 = todouble(widen(v0))
            f64[v1 - 1] = v2
            interpret @3
        """,
        with: "merge-checks");

    [Fact]
    public void Halves_in_the_wrong_order_stay_apart() => IrListing.AssertLeavesAlone(
        "wide-stores",
        "itod r0 r2 0 | push r0 0 | push r1 0 | halt r0 0",
        with: "merge-checks");
}
