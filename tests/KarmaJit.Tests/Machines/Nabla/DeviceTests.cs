using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tests.Machines.Nabla;

public sealed class DeviceTests
{
    private const string Text = ".string text \"abcdefgh\"";

    [Fact]
    public void Any_instruction_that_writes_r10_gives_a_command()
    {
        NablaRun run = NablaRun.Of(Solace.InMain(
            "ldw r11 $0(gs) | lsh r10 $2561 $48 | lsh r1 $2561 $48 | pushw ls r1 | ldw r10 $0(ls) | "
                + "popw r10 ls | mov r10 $0 | size r0 ls | add r2 r10 $1",
            Text));
        run.AssertRegisters(0, 0x0a01L << 48, 1);
        Assert.Equal("abcdefghabcdefghabcdefgh", run.Output);
    }

    [Fact]
    public void A_command_that_the_user_presets_runs_after_the_first_instruction() => Assert.Equal(
        "abcdefgh", NablaRun.Of(
            Solace.InMain("ldw r11 $0(gs) | nop", Text),
            new RunSettings { Presets = [new(10, 0x0a01UL << 48)] }).Output);

    [Theory]
    [InlineData("ab\ncd", 2, 2)]
    [InlineData("abcdefg\n\n", 4, 0)]
    [InlineData("a\xff" + "bcd\n", 1, 3)]
    [InlineData("", 0, 0)]
    public void A_read_keeps_the_start_of_a_line(string input, long first, long second) => NablaRun.Of(
        Solace.InMain(
            "popw r3 gs | mov r10 r3 | mov r0 r11 | mov r10 r3 | mov r1 r11 | size r2 gs",
            $".int64 read {0x0a00_00000004_0a00}"),
        input: input).AssertRegisters(first, second, first + second);

    [Fact]
    public void Input_that_does_not_fit_the_stack_is_a_fault() =>
        NablaRun.Of(
            Solace.InMain("ldw r10 $0(gs)", $".int64 read {0x0a00_ffffffff_0a00}"), input: new string('x', 10_000))
            .AssertFault("the input does not fit gs");

    [Theory]
    [InlineData("mov r10 $45", "unknown device 0x00: a value in r10 is a device command")]
    [InlineData("lsh r10 $11 $56", "the network device (0x0b) is not supported")]
    [InlineData("lsh r10 $13 $56", "the heap device (0x0d), which came after Nabla's specification, is not supported")]
    [InlineData("lsh r10 $2563 $48", "device 0x0a has no command 0x0a03000000000000")]
    [InlineData("lsh r10 $3074 $48", "device 0x0c has no command 0x0c02000000000000")]
    public void A_command_that_no_device_knows_is_a_fault(string body, string message) =>
        NablaRun.Of(Solace.InMain(body)).AssertFault(message);

    [Fact]
    public void The_output_limit_counts_the_error_stream_too()
    {
        NablaRun run = NablaRun.Of(
            Solace.InMain("ldw r11 $0(gs) | again: lsh r10 $2561 $48 | lsh r10 $2562 $48 | jmp again", Text),
            new RunSettings { MaxOutput = 27 });
        Assert.Equal((124, "abcdefghabcdefgh"), (run.Status, run.Output));
        Assert.StartsWith("abcdefghabckarma: stopped at 0x0002", run.Error);
    }

    [Fact]
    public void A_seed_fixes_the_clock_and_the_random_numbers() => NablaRun.Of(ReadHost(), new RunSettings { Seed = 0 })
        .AssertRegisters(1000, 1_000_000, 946_684_800, 0xe220a839, 0x6e789e6a);

    [Fact]
    public void Without_a_seed_the_clock_is_the_hosts()
    {
        long before = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        NablaRun run = NablaRun.Interpreted(Solace.Load(ReadHost()), new RunSettings { PrintRegisters = true });
        Assert.InRange(run[2], before, DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        Assert.InRange(run[3], 0, uint.MaxValue);
    }

    private static string ReadHost() =>
        Solace.InMain(string.Join(" | ", new[] { 0x0c00, 0x0c01, 0x0c0a, 0x0c14, 0x0c14 }.Select(
            (code, i) => $"lsh r10 ${code} $48 | mov r{i} r11")));
}
