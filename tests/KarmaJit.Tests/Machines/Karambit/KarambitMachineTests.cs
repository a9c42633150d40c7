using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karambit;

public class KarambitMachineTests
{
    private static readonly string Cases = Checkout.PathOf("tests", "conformance", "karambit");

    public static TheoryData<string> ConformanceFiles =>
        [.. Directory.GetFiles(Cases, "*", SearchOption.AllDirectories)
            .Where(path => Path.GetExtension(path) is ".asm" or ".tb" or ".bin")
            .Select(path => Path.GetRelativePath(Cases, path))];

    [Theory]
    [MemberData(nameof(ConformanceFiles))]
    public void A_conformance_case_prints_what_was_recorded(string file)
    {
        string stem = Path.Combine(Cases, Path.GetFileNameWithoutExtension(file));
        string input = File.Exists(stem + ".in") ? File.ReadAllText(stem + ".in") : "";
        Outcome outcome = Outcome.OnEveryEngine(
            ProgramLoader.Load(Path.Combine(Cases, file), new LoadOptions()), input: input);
        Assert.Equal((0, File.ReadAllText(stem + ".out")), (outcome.Status, outcome.Output));
    }

    [Theory]
    [InlineData("LDI R0, 1", 0x203, "unknown opcode 0x00")]
    [InlineData(".byte 0x14", 0x200, "unknown opcode 0x14")]
    [InlineData(".byte 0x10\n.word 4", 0x200, "there is no register R4")]
    [InlineData(".byte 0x30\n.word 0x8001", 0x200, "there is no register R128")]
    [InlineData(".org 0xfffe\n.word 0x31", 0xfffe, "the instruction does not fit in memory")]
    [InlineData("SYS 6", 0x200, "KEY found the end of the input")]
    public void A_fault_has_its_address_and_cause(string source, uint address, string cause)
    {
        Outcome outcome = Run(source);
        Assert.Equal((70, address), (outcome.Status, outcome.Ending.Address));
        Assert.StartsWith(cause, outcome.Ending.Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(".org 0xfffd\nLDI R1, 9", 9)]
    [InlineData(".org 0xfffc\nLDM R1, 0xfffc", 0x11)]
    [InlineData(".org 0xfffd\nJZ 0", 0)]
    public void Running_off_the_end_of_memory_is_a_normal_end_that_takes_no_step(string source, ulong r1)
    {
        Outcome outcome = Run(source, new RunSettings { MaxSteps = 1 });
        Assert.Equal((0, r1), (outcome.Status, outcome.Registers[1]));
    }

    [Fact]
    public void A_hot_subroutine_returns_wherever_its_jump_was_last_aimed() =>
        Assert.Equal(string.Concat(Enumerable.Repeat("ab", 256)), Run("""
            again:
                LDI R0, 97
                LDI R1, 3
                STM R1, page
                JMP print
            .org 0x0300
                LDI R0, 98
                LDI R1, 4
                STM R1, page
                JMP print
            .org 0x0400
                ADDI R2, 1
                CMPI R2, 0
                JNZ again
                HLT
            print:
                SYS 0
                .word 0x31
            page:
                .byte 0
            """).Output);

    [Fact]
    public void A_hot_loop_sees_each_change_to_an_opcode_a_register_and_an_immediate()
    {
        // ADDI R1, 1 becomes SUBI R1, 1, then SUBI R2, 1, then SUBI R2, 3, for 200 rounds each.
        Outcome outcome = Run("""
            start: .byte 0x21
            register: .byte 1
            value: .byte 1
                ADDI R3, 1
                CMPI R3, 200
                JNZ start
                LDI R3, 0
                LDM R0, start
                CMPI R0, 0x23
                LDI R0, 0x23
                STM R0, start
                JNZ start
                LDM R0, register
                CMPI R0, 2
                LDI R0, 2
                STM R0, register
                JNZ start
                LDM R0, value
                CMPI R0, 3
                LDI R0, 3
                STM R0, value
                JNZ start
                HLT
            """);
        Assert.Equal([3, 0, 224, 0], outcome.Registers);
    }

    [Fact]
    public void An_indexed_store_that_walks_into_the_code_changes_it()
    {
        // The store fills page 1 with HLT, and then the first byte of page 2.
        Outcome outcome = Run("""
            start: LDI R0, 0xff
                .word 0x0012
            low: .byte 0
            high: .byte 1
                ADDI R1, 1
                STM R1, low
                CMPI R1, 0
                JNZ start
                LDI R2, 2
                STM R2, high
                JMP start
            """);
        Assert.Equal((0, 0x200u, 1ul), (outcome.Status, outcome.Ending.Address, outcome.Registers[1]));
    }

    [Fact]
    public void Life_follows_its_rules_on_a_board_whose_edges_join()
    {
        string source = File.ReadAllText(Checkout.PathOf("samples", "karambit", "life.asm"));
        string[][] frames = [.. Run(source, new RunSettings { NoSleep = true }).Output.Split("\e[H")[1..].Select(
            frame => frame.Split('\n'))];
        Assert.Equal(200, frames.Length);
        Assert.Equal(10, string.Concat(frames[0]).Count(cell => cell == '#'));
        foreach ((string[] before, string[] after) in frames.Zip(frames[1..]))
        {
            for (int cell = 0; cell < 800; cell++)
            {
                (int y, int x) = Math.DivRem(cell, 40);
                int alive = Enumerable.Range(0, 9)
                    .Count(near => before[(y + 19 + (near / 3)) % 20][(x + 39 + (near % 3)) % 40] == '#');
                Assert.Equal(alive == 3 || (alive == 4 && before[y][x] == '#') ? '#' : '.', after[y][x]);
            }
        }
    }

    private static Outcome Run(string source, RunSettings settings = null) =>
        Outcome.OnEveryEngine(SourceText.Karambit.Load(source), settings);
}
