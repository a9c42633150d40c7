using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Lab;

public class LabMachineTests
{
    [Theory]
    [InlineData("move r1 <- r2 if r3 != 0", 1, 0x89abcdef)]
    [InlineData("move r1 <- r2 if r4 != 0", 1, 7)]
    [InlineData("move r1 <- r0 if r0 != 0", 1, 4)]
    [InlineData("loadimm r15 <- #-2", 15, 0xfffffffe)]
    [InlineData("loadimm r15 <- #32767", 15, 0x7fff)]
    [InlineData("sub r5 <- r4 - r1", 5, 0xfffffff9)]
    [InlineData("sub r2 <- r2 - r3", 2, 0x89abcd0a)]
    [InlineData("store [r3] <- r2\nloadimm r5 <- #231\nload r5 <- [r5]", 5, 0x89ab)]
    [InlineData("loadimm r5 <- #4092\nstore [r5] <- r0\nload r5 <- [r5]", 5, 7)]
    [InlineData("load r5 <- [r0]", 5, 7)]
    [InlineData("", 0, 1)]
    public void An_instruction_leaves_its_result(string source, int register, uint expected)
    {
        Outcome outcome = Run(
            source + "\nexit", new RunSettings { Presets = [new(1, 7), new(2, 0x89abcdef), new(3, 229)] });
        Assert.Equal((0, expected), (outcome.Status, outcome.Registers[register]));
    }

    [Theory]
    [InlineData("out", 0x15a, "Z")]
    [InlineData("out", -23, "é")]
    [InlineData("out", 0, "\0")]
    [InlineData("out_number", int.MinValue, "-2147483648")]
    [InlineData("out_number", 0, "0")]
    public void Output_is_a_code_point_or_a_signed_number(string mnemonic, int value, string expected) =>
        Assert.Equal(expected, Run($"{mnemonic} r1\nexit", new RunSettings { Presets = [new(1, (uint)value)] }).Output);

    [Theory]
    [InlineData("", 0, 0, "unknown opcode 0")]
    [InlineData("out r1\n[9]", 2, 2, "unknown opcode 9")]
    [InlineData("[6, 16]", 0, 2, "there is no register r16")]
    [InlineData("[1, 1, 200, 4]", 0, 4, "there is no register r200")]
    [InlineData("[5, 1, 2, 255]", 0, 4, "there is no register r255")]
    [InlineData("loadimm r1 <- #4093\nload r2 <- [r1]", 4, 7, "load from 4093")]
    [InlineData("loadimm r1 <- #-1\nstore [r1] <- r1", 4, 7, "store to -1")]
    [InlineData("loadimm r0 <- #4096", 4096, 4096, "the next instruction is outside memory")]
    [InlineData("loadimm r0 <- #-1", uint.MaxValue, uint.MaxValue, "the next instruction is outside memory")]
    public void A_fault_has_its_address_and_leaves_r0_as_documented(string source, uint address, uint r0, string cause)
    {
        Outcome outcome = Run(source);
        Assert.Equal((70, address, r0), (outcome.Status, outcome.Ending.Address, outcome.Registers[0]));
        Assert.StartsWith(cause, outcome.Ending.Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(new byte[] { 7 }, 4096, "")]
    [InlineData(new byte[] { 4, 1, 0, 0 }, 4096, "the next instruction is outside memory")]
    [InlineData(new byte[] { 4, 1, 0 }, 4093, "the instruction does not fit in memory")]
    [InlineData(new byte[] { 6 }, 4095, "the instruction does not fit in memory")]
    public void An_instruction_may_end_at_the_last_byte_but_not_after(byte[] last, uint r0, string cause)
    {
        byte[] image = [.. new byte[4096 - last.Length], .. last];
        Outcome outcome = Outcome.OnEveryEngine(
            SourceText.Lab.LoadImage(image), new RunSettings { Presets = [new(0, (ulong)(4096 - last.Length))] });
        Assert.Equal((r0, cause), (outcome.Registers[0], outcome.Ending.Cause));
    }

    [Fact]
    public void A_store_partly_outside_memory_writes_nothing() =>
        Assert.Equal(new byte[8], Run("loadimm r1 <- #4094\nloadimm r2 <- #-1\nstore [r1] <- r2").Memory[^8..]);

    [Fact]
    public void A_store_through_r0_replaces_the_next_instruction() => Assert.Equal("5", Run("""
        loadimm r1 <- #5
        loadimm r2 <- #replacement
        load r2 <- [r2]
        store [r0] <- r2
        out r1
        out r1
        replacement: [8, 1, 7, 0]
        """).Output);

    [Fact]
    public void A_hot_loop_sees_each_change_to_its_own_operand() => Assert.Equal("-2001000", Run("""
            loadimm r1 <- #1
            loadimm r4 <- #2000
            loadimm r5 <- #step
            loadimm r6 <- #minus_65536
            load r6 <- [r6]
        again:
            load r7 <- [r5]
            sub r7 <- r7 - r6
            store [r5] <- r7
        step:
            loadimm r8 <- #0
            sub r9 <- r9 - r8
            sub r4 <- r4 - r1
            loadimm r3 <- #again
            move r0 <- r3 if r4 != 0
            out_number r9
            exit
        minus_65536: [0, 0, 255, 255]
        """).Output);

    [Fact]
    public void A_jump_goes_where_its_register_says_whatever_it_held_before() => Assert.Equal("321", Run("""
            loadimm r1 <- #1
            loadimm r4 <- #3
            loadimm r5 <- #again
            loadimm r6 <- #done
        again:
            out_number r4
            sub r4 <- r4 - r1
            sub r7 <- r6 - r8
            move r7 <- r5 if r4 != 0
            move r0 <- r7 if r1 != 0
        done:
            exit
        """).Output);

    [Fact]
    public void The_step_limit_stops_a_loop_at_the_exact_instruction()
    {
        Outcome outcome = Run(
            "loadimm r1 <- #-1\nagain: sub r2 <- r2 - r1\nloadimm r0 <- #again", new RunSettings { MaxSteps = 10_000 });
        Assert.Equal((124, 8ul, 5000ul), (outcome.Status, outcome.Registers[0], outcome.Registers[2]));
    }

    [Fact]
    public void The_output_limit_cuts_a_number_short()
    {
        Outcome outcome = Run(
            "loadimm r1 <- #123\nagain: out_number r1\nloadimm r0 <- #again", new RunSettings { MaxOutput = 8 });
        Assert.Equal((124, "12312312"), (outcome.Status, outcome.Output));
    }

    [Fact]
    public void A_fault_shows_its_line_and_operands()
    {
        using var folder = new TempFolder();
        Assert.Equal(
            "karma: fault at 0004 (peek, bad.dis:2): load from -4, which is outside memory: "
                + "a word can start at 0 to 4092\n    load r1 <- [r2]    r1=0 r2=-4\n",
            Command.Run("run", folder.Write("bad.dis", "loadimm r2 <- #-4\npeek: load r1 <- [r2]")).Error);
    }

    [Theory]
    [InlineData("hello.dis", "Hello from the lab!\n")]
    [InlineData(
        "fibonacci.dis", "0\n1\n1\n2\n3\n5\n8\n13\n21\n34\n55\n89\n144\n233\n377\n610\n987\n1597\n2584\n4181\n")]
    public void A_sample_prints_what_it_promises(string name, string output) =>
        Assert.Equal(output, Run(File.ReadAllText(Checkout.PathOf("samples", "lab", name))).Output);

    [Fact]
    public void Registers_can_be_preset_and_printed() => Assert.Contains(
        "r11=0x00000000\nr12=0x0000003c\n",
        Command.Run(
            "run", Checkout.PathOf("samples", "lab", "multiply.dis"),
            "--set", "r10=12", "--set", "r11=5", "--registers").Error,
        StringComparison.Ordinal);

    private static Outcome Run(string source, RunSettings settings = null) =>
        Outcome.OnEveryEngine(SourceText.Lab.Load(source), settings);
}
