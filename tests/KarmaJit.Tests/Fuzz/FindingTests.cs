using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Tests.Fuzz;

/// <summary>Programs on which compiled code once disagreed with the interpreter.</summary>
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

    // Each outer iteration sums four doubles, and a cycle with two entrances then clears the next row.
    [Fact]
    public void A_store_in_a_cycle_without_a_header_may_run_many_times() => AssertAgreement("""
        main:
            lc r13 0
        again:
            lc r0 1000
            lc r1 1
            itod r2 r1 0
        fill:
            storer2 r2 r0 0
            addi r0 2
            cmpi r0 1200
            jl fill
            lc r10 1000
            lc r8 0
            lc r9 0
            jmp outer
        outer:
            lc r2 0
            lc r3 0
            lc r1 0
        inner:
            mov r0 r10 0
            add r0 r1 0
            loadr2 r4 r0 0
            addd r2 r4 0
            addi r1 2
            cmpi r1 8
            jl inner
            addd r8 r2 0
            mov r6 r10 8
            mov r7 r10 20
            cmpi r12 0
            jeq b
            jmp c
        b:
            addi r11 1
        c:
            storer r12 r6 0
            addi r6 1
            cmp r6 r7 0
            jl b
            addi r10 8
            cmpi r10 1064
            jl outer
            addi r13 1
            cmpi r13 20
            jl again
            syscall r8 103
            lc r0 10
            syscall r0 105
            lc r0 0
            syscall r0 0
        end main
        """, output: "4\n");

    // The iteration after the last would divide by zero.
    [Fact]
    public void A_division_is_not_made_for_an_iteration_that_never_runs() => AssertAgreement("""
        main:
            syscall r11 100
            lc r12 2
            cmpi r11 32
            jl small
            jmp go
        small:
            lc r0 1
            shl r0 r11 0
            lc r12 1
        go:
            lc r10 4
        outer:
            loadr r7 r10 0
            lc r0 100
            lc r1 0
            mov r6 r10 0
            add r6 r12 0
            div r0 r6 0
            itod r2 r0 0
            lc r1 1000
        inner:
            loadr2 r4 r1 0
            addd r2 r4 0
            addi r1 2
            cmpi r1 1008
            jl inner
            addd r8 r2 0
            subi r10 1
            cmpi r10 -1
            jne outer
            syscall r8 103
            lc r0 0
            syscall r0 0
        end main
        """, input: "0", output: "228");

    [Fact]
    public void A_cycle_of_tests_that_the_guest_never_takes_is_compiled() => AssertAgreement("""
        top:
            cmpi r1 8
            jne part0
            loadr2 r2 r0 0
            addi r0 4
            subi r1 1
        part0:
            cmpi r1 0
            jne top
            syscall r0 0
        part3:
            store r0 3001
            load r0 3000
            addi r0 1
            store r0 3000
            cmpi r0 2
            jl part4
            syscall r0 0
        part1:
            lc r2 0
        part2:
            itod r0 r2 1
            storer2 r0 r2 4096
            addi r2 2
            cmpi r2 64
            jl part2
        part4:
            load r2 3000
            andi r2 0
            addi r2 4099
            load r0 3000
            andi r0 7
            addi r0 4105
            load r1 3000
            andi r1 0
            addi r1 0
            jmp top
        end part1
        """);

    [Theory]
    [InlineData("lc r6 0", "r4")]
    [InlineData("mov r6 r4 0", "r6")]
    public void A_stack_pointer_that_is_a_quotient_is_not_computed_ahead_of_its_loop(string start, string index) =>
        AssertAgreement(
            $"""
            syscall r1 100 | syscall r2 100 | syscall r3 100 | syscall r4 100 | syscall r5 100
            {start} | subi r14 8 | push r6 0 | pop r6 0
            top: cmp r6 r5 0 | jge done
            mov r8 r2 0 | lc r9 0 | div r8 r3 0 | mov r10 r1 0 | lc r11 0 | div r10 r8 0
            storer r14 r14 0 | storer2 r10 r14 0 | loadr r14 r14 0 | jmp body
            done: syscall r6 102 | syscall r6 0
            body: push r6 0 | storer r6 {index} 5000 | pop r7 0 | addi r6 1 | cmpi r6 100 | jl top | jmp done
            end 0
            """.Replace('|', '\n'),
            input: "900000 0 1 3 0");

    private static void AssertAgreement(string source, string input = "", string output = null)
    {
        var program = new GeneratedProgram(source.Split('\n')) { Dialect = "classic", Input = input };
        var fuzzCase = new FuzzCase(Generator.Named("karma"), program) { CompilesDll = true };
        Assert.Null(Checker.Check(fuzzCase with { IsUnlimited = true }, new Tally()));
        Assert.Null(Checker.Check(fuzzCase with { IsUnlimited = false }, new Tally()));
        Assert.Null(Checker.Check(fuzzCase with { Threshold = 3, CompilesDll = false }, new Tally()));
        if (output is not null)
        {
            using Outcome outcome = new Runner(fuzzCase).Interpret();
            Assert.Equal(output, outcome.Output);
        }
    }
}
