using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class DoublePairsTests
{
    [Fact]
    public void A_pair_that_holds_a_double_is_loaded_and_carried_whole() => IrListing.AssertRewrites(
        "double-pairs",
        "top: load2 r2 100 | addd r0 r2 0 | subi r4 1 | cmpi r4 0 | jne top | halt r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            v2 = r4
            goto b1(v2, asdouble(pack(v0, v1)))
        b1(v3, v4):
            v5 = f64[100]
            if not((v3 - 1) == 0) goto b1(v3 - 1, adddouble(v4, v5)) else b2
        b2:
            leave @5
        """);

    [Fact]
    public void The_high_half_at_cell_0_is_read_right_though_the_low_half_is_outside_memory()
    {
        const string Source = """
            syscall r0 100 | mov r4 r0 0
            top: loadr r1 r4 1 | cmpi r5 9 | jne skip | loadr r0 r4 0 | addd r2 r0 0
            skip: addi r5 1 | cmpi r5 5 | jl top | syscall r6 0
            """;

        Assert.Equal(0x01000064ul, Outcome.OnEveryEngine(KarmaSource.Brief(Source), input: "-1").Registers[1]);
    }
}
