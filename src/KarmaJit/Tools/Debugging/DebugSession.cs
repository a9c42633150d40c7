using System.Text;
using KarmaJit.Runtime;
using KarmaJit.Runtime.IO;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>
/// The debugger on a console, which takes commands from a person or a script. All that it says goes to the error
/// stream.
/// </summary>
internal sealed class DebugSession : IDisposable
{
    private const string Prompt = "(karma) ";
    private const string InputPrompt = "input> ";

    private readonly GuestConsole _console;
    private readonly StreamReader _reader;
    private readonly TrackedOutput _output;
    private readonly Debuggee _debuggee;
    private readonly DebugCommands _commands;
    private volatile bool _isInterrupted;
    private volatile bool _isAtPrompt;

    /// <param name="console">Where commands and typed input come from, and where all output goes.</param>
    public DebugSession(DebugTarget target, GuestConsole console)
    {
        _console = console;
        _reader = new StreamReader(console.Input, leaveOpen: true);
        _output = new TrackedOutput(console.Output);
        _debuggee = new Debuggee(target, _output, console.Error, ReadInput);
        _commands = new DebugCommands(_debuggee, () => _isInterrupted, Say);
    }

    /// <summary>Whether the input is a terminal, which shows what is typed.</summary>
    public bool IsTyped { get; init; }

    /// <summary>Reads the lines, where the terminal lets them be edited.</summary>
    public LineEditor? Editor { get; init; }

    /// <summary>Does what Ctrl+C should. Any thread may call it.</summary>
    public void Interrupt()
    {
        _console.WriteError(_isAtPrompt ? "\n" + Prompt : "\n");
        _isInterrupted = true;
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
                Diagnostic error = DiagnosticBag.At(script.Line(line).Trim(), failure.Message, failure.Help);
                throw new DiagnosticException([error], ExitStatus.Usage);
            }
        }
    }

    /// <summary>Prompts for commands until <c>quit</c> or the end of the input.</summary>
    public void Converse()
    {
        string last = "";
        _commands.ShowPosition();
        while (!_commands.HasQuit)
        {
            string? line = ReadCommand();
            string command = line switch
            {
                null => "quit",
                LineEditor.Cancelled => "",
                "" when IsTyped => last,
                _ => Clean(line),
            };
            Write(IsTyped && line is not null ? "" : command + "\n");
            (last, _isInterrupted) = ("", false);
            try
            {
                last = command.Length > 0 && _commands.Execute(command) ? command : "";
            }
            catch (CommandException failure)
            {
                Say("error: " + failure.Explanation);
            }
        }
    }

    public void Dispose()
    {
        _debuggee.Dispose();
        _reader.Dispose();
    }

    private static string Clean(string line) => Characters.Printable(line.Split('#')[0]).Trim();

    private string? ReadCommand()
    {
        _isAtPrompt = true;
        string? line = ReadLine(Prompt, _commands.WordsAfter);
        _isAtPrompt = false;
        return line is not { Length: > SourceLimits.MaxLineLength }
            ? line?.TrimEnd('\n', '\r')
            : throw new DiagnosticException(
                ExitStatus.Usage,
                "<stdin>",
                $"a command is longer than the limit of {SourceLimits.MaxLineLength} characters");
    }

    private byte[]? ReadInput()
    {
        string? line = ReadLine(IsTyped ? InputPrompt : "", _ => []);
        if (line == LineEditor.Cancelled)
        {
            return null;
        }

        if (line is null)
        {
            Write(IsTyped ? "\n" : "");
            Say("The program's input ends here. It comes from standard input, unless --input names a file.");
        }

        return Encoding.UTF8.GetBytes(line ?? "");
    }

    /// <summary>A line with its ending, or the start of one that is too long; null at the end of the input.</summary>
    private string? ReadLine(string prompt, Func<string, IEnumerable<string>> wordsAfter)
    {
        if (Editor is not null)
        {
            Write("");
            string? edited = Editor.Read(prompt, wordsAfter);
            return edited is null or LineEditor.Cancelled ? edited : edited + "\n";
        }

        if (prompt.Length > 0)
        {
            Write(prompt);
        }

        // StreamReader.ReadLine would fill the memory with a line that never ends.
        var line = new StringBuilder();
        while (line is not [.., '\n'] && line.Length <= SourceLimits.MaxLineLength
            && _reader.Read() is >= 0 and int next)
        {
            line.Append((char)next);
        }

        return line.Length == 0 ? null : line.ToString();
    }

    private void Say(string line) => Write(Characters.Printable(line) + "\n");

    // A failure is let through: with nobody to read the answers, the session is over.
    private void Write(string text) => _console.Error.Write(Encoding.UTF8.GetBytes(_output.TakeLineBreak() + text));
}
