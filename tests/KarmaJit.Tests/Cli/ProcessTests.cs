using System.Text.Json.Nodes;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

/// <summary>
/// What a program does as a process of its own. It is the same under <c>karma run</c> and as a compiled .dll.
/// </summary>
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
    [InlineData("HUP", 129)]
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

    [UnixFact]
    public void The_timeout_ends_a_process_whose_output_and_messages_nobody_reads()
    {
        using ChildProcess process = StartInShell("2>&1", CommandFor(Programs.Flood, "--timeout", "1"));

        Assert.Equal(124, process.AwaitExit());
    }

    [UnixFact]
    public void The_timeout_ends_a_process_whose_last_message_nobody_reads()
    {
        // The shell's own child keeps the pipe full, and ends when that is closed.
        string[] command = CommandFor(Programs.PrintThenDivideByZero, "--timeout", "3");
        using var process = ChildProcess.Start("sh", ["-c", "yes >&2 & sleep 0.2; exec \"$@\"", "sh", .. command]);

        Assert.Equal(70, process.AwaitExit());
        process.CloseError();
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
        Assert.StartsWith(
            "karma: fault at 0x00002 (main+2, p.krm:4): division by zero\n", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Limits_and_presets_hold()
    {
        CommandResult result = Start(Programs.Flood, "--max-steps", "6", "--set", "r1=5", "--registers").Finish();

        Assert.Equal((124, "yyy"), (result.Status, result.Output));
        Assert.Contains("r0=0x00000079\nr1=0x00000005\n", result.Error, StringComparison.Ordinal);
    }

    [UnixTheory]
    [InlineData("< /", "Is a directory")]
    [InlineData("<&-", "standard input is closed")]
    public void Input_that_cannot_be_read_is_an_error(string redirection, string cause)
    {
        CommandResult result = StartInShell(redirection, CommandFor(PromptAndEcho)).Finish();

        Assert.Equal((66, "?"), (result.Status, result.Output));
        Assert.EndsWith($"cannot read the input: {cause}\n", result.Error, StringComparison.Ordinal);
    }

    [UnixFact]
    public void On_a_terminal_a_message_starts_on_a_line_of_its_own()
    {
        using var terminal = new PseudoTerminal();
        using ChildProcess process =
            terminal.Start(["sh", "-c", "exec \"$@\" 2>&1", "sh", .. CommandFor(Programs.PrintThenDivideByZero)]);

        Assert.EndsWith("!\r\nkarma: fault", terminal.Await("karma: fault"), StringComparison.Ordinal);
    }

    /// <summary>The command line that runs a program.</summary>
    private protected abstract string[] CommandFor(string program, params string[] options);

    private protected static ChildProcess StartInShell(string redirection, string[] command) =>
        ChildProcess.Start("sh", ["-c", $"exec \"$@\" {redirection}", "sh", .. command]);

    private ChildProcess Start(string program, params string[] options)
    {
        string[] command = CommandFor(program, options);
        return ChildProcess.Start(command[0], command[1..]);
    }
}

public sealed class RunProcessTests : ProcessTests
{
    [UnixFact]
    public void The_debugger_does_not_wait_for_commands_on_a_closed_input()
    {
        string[] debug = [ChildProcess.DotnetHost, ChildProcess.KarmaDll, "debug", Folder.Write("p.krm", Programs.Hi)];

        Assert.Equal(66, StartInShell("<&-", debug).Finish().Status);
    }

    [UnixFact]
    public void A_run_that_is_stuck_at_its_timeout_replaces_an_earlier_report()
    {
        string report = Folder.Write("run.json", """{ "ending": "exited" }""");
        using ChildProcess process =
            StartInShell("2>&1", CommandFor(Programs.Flood, "--timeout", "1", "--report", report));

        Assert.Equal(124, process.AwaitExit());
        JsonNode written = JsonNode.Parse(File.ReadAllText(report));
        Assert.Equal(("time-limit", 124), ((string)written["ending"], (int)written["status"]));
    }

    [UnixFact]
    public void A_profile_that_is_stuck_at_its_timeout_replaces_an_earlier_page()
    {
        string page = Folder.Write("p.html", "earlier");
        string[] profile = [ChildProcess.DotnetHost, ChildProcess.KarmaDll, "profile", "--html", page];
        using ChildProcess process =
            StartInShell("2>&1", [.. profile, Folder.Write("p.krm", Programs.Flood), "--timeout", "1"]);

        Assert.Equal(124, process.AwaitExit());
        Assert.Contains("jmp again", File.ReadAllText(page), StringComparison.Ordinal);
    }

    [UnixFact]
    public void An_interrupted_profile_shows_what_it_gathered()
    {
        using ChildProcess process = ChildProcess.Karma(
            "profile", Folder.Write("p.krm", Programs.PrintThenSpin), "--html", Folder.PathOf("p.html"));
        process.AwaitOutput("!");

        process.Signal("INT");

        CommandResult result = process.Finish();
        Assert.Equal(130, result.Status);
        Assert.Matches(@"(?s)the run was cancelled\n.*p\.krm:5.*jmp spin", result.Error);
        Assert.Contains("jmp spin", File.ReadAllText(Folder.PathOf("p.html")), StringComparison.Ordinal);
    }

    private protected override string[] CommandFor(string program, params string[] options) =>
        [ChildProcess.DotnetHost, ChildProcess.KarmaDll, "run", Folder.Write("p.krm", program), .. options];
}
