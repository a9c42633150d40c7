using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

/// <summary>What a program does as a process of its own. It is the same under <c>karma run</c> and as a compiled .dll.</summary>
public abstract class ProcessTests : IDisposable
{
    private const string PromptAndEcho = """
        main:
            lc r0 63
            syscall r0 105
            syscall r0 100
            syscall r0 102
            syscall r0 0
        end main
        """;

    private const string HaltThenPrint = """
        main:
            lc r0 7
            halt r0 0
            syscall r0 102
            syscall r0 0
        end main
        """;

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void The_prompt_appears_before_the_input_is_read_and_the_status_is_the_guests()
    {
        using ChildProcess process = Start(PromptAndEcho, "--dialect", "framed");
        process.AwaitOutput("?");

        Assert.Equal(new(42, "42", ""), process.Finish("42\n"));
    }

    [UnixTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public void A_signal_ends_the_process_with_its_output_delivered(string signal, int status)
    {
        // The note about the failed read shows that the guest is running, with its next output still in the buffer.
        using ChildProcess process = Start("""
            main:
                syscall r0 100
                lc r0 33
                syscall r0 105
            spin:
                jmp spin
            end main
            """);
        process.Send("x");
        process.AwaitError("\n");

        process.Signal(signal);

        Assert.Equal(new(status, "!", ""), process.Finish());
    }

    [Fact]
    public void Output_appears_while_the_guest_keeps_computing()
    {
        using ChildProcess process = Start(Programs.PrintThenSpin);

        Assert.Equal("!", process.AwaitOutput("!"));
        Assert.False(process.HasExited);
    }

    [Fact]
    public void A_closed_pipe_ends_the_program_quietly()
    {
        using ChildProcess process = Start(Programs.Flood);
        process.AwaitOutput("y");

        process.CloseOutput();

        Assert.Equal(new(141, "", ""), process.Finish());
    }

    [Theory]
    [InlineData(PromptAndEcho, "?")]
    [InlineData(HaltThenPrint, "")]
    [InlineData(Programs.PrintThenSpin, "!")]
    public void The_timeout_stops_a_guest_that_reads_halts_or_spins(string program, string output)
    {
        CommandResult result = Start(program, "--timeout", "0.2").Finish(input: null);

        Assert.Equal((124, output), (result.Status, result.Output));
        Assert.EndsWith("the time limit was reached\n", result.Error, StringComparison.Ordinal);
    }

    [UnixTheory]
    [InlineData("CONT")]
    [InlineData("USR1")]
    public void A_signal_wakes_a_halted_guest(string signal)
    {
        using ChildProcess process = Start(HaltThenPrint);
        process.AwaitError("\n");

        process.Signal(signal);

        Assert.Equal(new(0, "7", ""), process.Finish());
    }

    [Fact]
    public void A_fault_keeps_the_output_and_names_its_line()
    {
        CommandResult result = Start(Programs.PrintThenDivideByZero).Finish();

        Assert.Equal((70, "!"), (result.Status, result.Output));
        Assert.StartsWith("karma: fault at 0x00002 (main+2, p.krm:4): division by zero\n", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Limits_and_presets_hold()
    {
        CommandResult result = Start(Programs.Flood, "--max-steps", "6", "--set", "r1=5", "--registers").Finish();

        Assert.Equal((124, "yyy"), (result.Status, result.Output));
        Assert.Contains("r0=0x00000079\nr1=0x00000005\n", result.Error, StringComparison.Ordinal);
    }

    private protected abstract ChildProcess Start(string program, params string[] options);
}

public sealed class RunProcessTests : ProcessTests
{
    private protected override ChildProcess Start(string program, params string[] options) =>
        ChildProcess.Karma(["run", Folder.Write("p.krm", program), .. options]);
}
