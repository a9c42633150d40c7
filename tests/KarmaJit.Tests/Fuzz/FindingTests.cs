using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Tests.Fuzz;

/// <summary>Programs on which compiled code once disagreed with the interpreter, as the fuzzer shrank them.</summary>
public sealed class FindingTests
{
    [Theory]
    [InlineData(-2)]
    [InlineData(-6326)]
    public void A_jump_far_outside_memory_is_a_fault(int mask) => AssertAgreement($"""
        main:
            xori r15 {mask}
        end main
        """);

    [Theory]
    [InlineData("addd")]
    [InlineData("subd")]
    [InlineData("muld")]
    [InlineData("divd")]
    public void A_signalling_NaN_that_is_constant_on_one_path_comes_out_quiet(string name) => AssertAgreement($"""
        main:
            lc r11 300
        again:
            cmpi r11 0
            jne later
            {name} r2 r6 0
        later:
            lc r7 0x7ff4
            shli r7 16
            lc r6 1
            subi r11 1
            jmp again
        end main
        """);

    [Theory]
    [InlineData(0x4000)]
    [InlineData(0xbff0)]
    public void A_constant_address_far_outside_memory_is_not_loaded_ahead_of_its_loop(int high) => AssertAgreement($"""
        main:
            lc r1 {high}
            shli r1 16
            loadr r2 r1 0
            cmpi r2 0
            jne main
            syscall r0 0
        end main
        """);

    private static void AssertAgreement(string source, string input = "")
    {
        var program = new GeneratedProgram(source.Split('\n')) { Dialect = "classic", Input = input };
        var fuzzCase = new FuzzCase(Generator.Named("karma"), program) { CompilesDll = true };
        Assert.Null(Checker.Check(fuzzCase with { IsUnlimited = true }, new Tally()));
        Assert.Null(Checker.Check(fuzzCase with { IsUnlimited = false }, new Tally()));
    }
}
