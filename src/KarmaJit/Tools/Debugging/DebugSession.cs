using System.Text;
using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>A program under the debugger, which takes commands from a person or a script. All that it says goes to the error stream.</summary>
internal sealed class DebugSession : IDisposable
{
    private const string Prompt = "(karma) ";

    // Quicker than the eye, for a program that prints as it runs.
    private const int FlushMilliseconds = 30;

    private readonly GuestConsole _console;
    private readonly TrackedOutput _output;
    private readonly Machine _machine;
    private readonly DebugCommands _commands;
    private readonly Timer _flusher;

    /// <param name="program">A source or an image.</param>
    /// <param name="settings">Its limits and options.</param>
    /// <param name="input">What the guest reads.</param>
    /// <param name="console">Where commands come from, and where the guest and the debugger write.</param>
    public DebugSession(LoadedProgram program, RunSettings settings, Stream input, GuestConsole console)
    {
        _console = console;
        _output = new TrackedOutput(console.Output);

        // A guest that waits for a signal could not be brought back to the prompt.
        _machine = program.Image.Start(settings with { Unattended = true }, new GuestConsole(input, _output, console.Error));
        _commands = new DebugCommands(_machine, RecoveredSource.Of(program), Say);
        _flusher = new Timer(_ => _machine.Output.Flush(), null, FlushMilliseconds, FlushMilliseconds);
    }

    /// <summary>Does what Ctrl+C should. Any thread may call it.</summary>
    public void Interrupt()
    {
        _console.WriteError(_commands.Debugger.IsRunning ? "\n" : "\n" + Prompt);
        _commands.Debugger.Interrupt();
    }

    /// <summary>Carries out a script, and shows each command as if it had been typed.</summary>
    /// <exception cref="DiagnosticException">A command failed.</exception>
    public void Run(SourceFile script)
    {
        _commands.ShowPosition();
        for (int line = 1; line <= script.Lines.Length && !_commands.HasQuit; line++)
        {
            try
            {
                if (Clean(script.Lines[line - 1]) is { Length: > 0 } command)
                {
                    Say(Prompt + command);
                    _commands.Execute(command);
                }
            }
            catch (CommandException failure)
            {
                throw new DiagnosticException([DiagnosticBag.At(script.Line(line).Trim(), failure.Message, failure.Help)], ExitStatus.Usage);
            }
        }
    }

    /// <summary>Prompts for commands until <c>quit</c> or the end of the input.</summary>
    /// <param name="isTyped">Whether a terminal shows the commands. If not, they are shown here.</param>
    public void Converse(bool isTyped)
    {
        using var reader = new StreamReader(_console.Input, leaveOpen: true);
        string last = "";
        _commands.ShowPosition();
        while (!_commands.HasQuit)
        {
            Write(Prompt);
            string? line = ReadLine(reader);
            string command = line is null ? "quit" : line.Length == 0 && isTyped ? last : Clean(line);
            Write(isTyped && line is not null ? "" : command + "\n");
            last = "";
            try
            {
                last = command.Length > 0 && _commands.Execute(command) ? command : "";
            }
            catch (CommandException failure)
            {
                Say("error: " + failure.Message + (failure.Help is null ? "" : "; " + failure.Help));
            }
        }
    }

    public void Dispose()
    {
        _flusher.Dispose();
        _machine.Dispose();
    }

    private static string Clean(string line) => Characters.Printable(line.Split('#')[0]).Trim();

    // StreamReader.ReadLine would fill the memory with a line that never ends.
    private static string? ReadLine(StreamReader reader)
    {
        var line = new StringBuilder();
        for (int next = reader.Read(); next != '\n'; next = reader.Read())
        {
            if (next < 0)
            {
                return line.Length == 0 ? null : line.ToString();
            }

            if (line.Append((char)next).Length > SourceLimits.MaxLineLength)
            {
                throw new DiagnosticException([new Diagnostic("<stdin>", $"a command is longer than the limit of {SourceLimits.MaxLineLength} characters")], ExitStatus.Usage);
            }
        }

        return line.ToString().TrimEnd('\r');
    }

    private void Say(string line) => Write(Characters.Printable(line) + "\n");

    // A failure is let through: with nobody to read the answers, the session is over.
    private void Write(string text) => _console.Error.Write(Encoding.UTF8.GetBytes(_output.TakeLineBreak() + text));
}
