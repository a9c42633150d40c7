using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class DivisionsTests
{
    [Fact]
    public void A_dividend_without_a_high_half_is_divided_once_in_32_bits() => IrListing.AssertRewrites(
        "divisions",
        "lc r1 0 | div r0 r2 0 | store2 r0 100 | halt r0 0",
        """
        b0:
            v0 = r0
            v1 = r2
            guard not(v1 == 0) else interpret @1
            i32[100] = v0 / v1
            i32[101] = v0 - ((v0 / v1) * v1)
            interpret @3
        """);

    [Fact]
    public void A_loop_multiplies_by_the_reciprocal_of_an_invariant_divisor() => IrListing.AssertRewrites(
        "divisions",
        "top: lc r1 0 | div r0 r2 0 | cmpi r0 0 | jne top | halt r0 0",
        """
        b0:
            v0 = r0
            v1 = r2
            v2 = flags
            goto b1(v0, v2)
        b1(v3, v4):
            guard not(v1 == 0) else interpret @1
            v5 = low(mulhigh(widen(v3) + 1, -1 / (widen(v1 - 1) + 1)))
            if not(v5 == 0) goto b1(v5, order(v5, 0)) else b2
        b2:
            leave @4
        """);
}
