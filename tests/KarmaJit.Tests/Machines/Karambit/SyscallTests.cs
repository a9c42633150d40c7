using System.Text;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karambit;

public class SyscallTests
{
    [Fact]
    public void An_unknown_call_complains_and_goes_on() =>
        Assert.Equal("Unknown system call: 200\n\0", Run("SYS 200\nSYS 0\nHLT").Output);

    [Fact]
    public void A_string_that_reaches_the_end_of_memory_is_printed_and_then_faults()
    {
        Outcome outcome = Run("LDI R0, 0xfe\nLDI R1, 0xff\nSYS 1\nHLT\n.org 0xfffe\n.word 0xe961");
        Assert.Equal((70, 0x206u, "aé"), (outcome.Status, outcome.Ending.Address, outcome.Output));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("\n", "\n")]
    [InlineData("a\r\nb", "a\r\nb\n")]
    [InlineData("éя😀", "éO\0\n")]
    [InlineData("\ufeffa\ufeff\n", "aÿ\n")]
    public void Keys_are_the_low_bytes_of_characters_and_the_last_line_is_ended(string input, string keys)
    {
        Outcome outcome = Run("again: SYS 6\nSYS 0\nJMP again", input: input);
        Assert.Equal((70, keys), (outcome.Status, outcome.Output));
    }

    [Fact]
    public void Bytes_that_are_not_UTF8_give_the_replacement_character_and_swallow_nothing_else()
    {
        var deadline = new Deadline(new RunSettings());
        var console = new GuestConsole(new MemoryStream([0xe2, 0x82, 97, 0xff, 0xc3]), Stream.Null, Stream.Null);
        var input = new GuestInput(console, new GuestOutput(console, 0, deadline), deadline);
        var keyboard = new StreamKeyboard(input);
        Assert.Equal(
            [0xfffd, 97, 0xfffd, 0xfffd, 10, Keyboard.End], Enumerable.Range(0, 6).Select(_ => keyboard.Read()));
    }

    [Fact]
    public void A_terminal_gets_a_cleared_screen_once_and_no_control_characters()
    {
        var screen = new Screen();
        screen.Plot(1, 0, 27);
        screen.Plot(2, 0, 0x9b);
        screen.Plot(3, 0, 0xe9);
        string rows =
            "   é".PadRight(40) + "\e[K\r\n" + string.Concat(Enumerable.Repeat(new string(' ', 40) + "\e[K\r\n", 19));
        Assert.Equal("\e[2J\e[H" + rows, Encoding.UTF8.GetString(screen.TerminalFrame(isFirst: true)));
        Assert.Equal("\e[H" + rows, Encoding.UTF8.GetString(screen.TerminalFrame(isFirst: false)));
        Assert.StartsWith("\e[H \e\u009bé ", Encoding.UTF8.GetString(screen.PlainFrame()), StringComparison.Ordinal);
    }

    [Fact]
    public void The_output_limit_cuts_a_frame_short()
    {
        Outcome outcome = Run("again: SYS 4\nJMP again", new RunSettings { MaxOutput = 2000 });
        Assert.Equal((124, 2000), (outcome.Status, outcome.Output.Length));
    }

    [Fact]
    public void No_sleep_skips_hours_of_waiting() =>
        Assert.Equal(EndingKind.StepLimit, Run(
            "LDI R0, 255\nagain: SYS 5\nJMP again",
            new RunSettings { NoSleep = true, MaxSteps = 100_000 }).Ending.Kind);

    [Theory]
    [InlineData("again: SLEEP 255\nGOTO again")]
    [InlineData("KEY K")]
    public void The_timeout_ends_a_wait(string source)
    {
        using var folder = new TempFolder();
        CommandResult result = ChildProcess.Karma("run", folder.Write("wait.tb", source), "--timeout", "0.3")
            .Finish(input: null);
        Assert.Equal(124, result.Status);
        Assert.EndsWith("the time limit was reached\n", result.Error, StringComparison.Ordinal);
    }

    private static Outcome Run(string source, RunSettings settings = null, string input = "") =>
        Outcome.OnEveryEngine(SourceText.Karambit.Load(source), settings, input);
}
