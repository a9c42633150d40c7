using System.CommandLine;
using System.Runtime.InteropServices;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Cli.Verbs;

internal sealed class DebugVerb : Verb
{
    private readonly ProgramOptions _program;
    private readonly Option<string?> _input;
    private readonly Option<string?> _script;
    private readonly SettingsOptions _settings;

    public DebugVerb()
        : base("debug", "Step through a program, forwards and backwards. Type 'help' at the prompt.")
    {
        _program = new ProgramOptions(this);
        _input = DeclarePath("--input", "What the program reads; without it, you type its input as it asks.");
        _script = DeclarePath("--script", "Take the commands from a file, and then quit.", "-x");
        _settings = new SettingsOptions(this);
    }

    public override string[] Examples =>
        ["karma debug sum.krm --input numbers.txt", "karma debug sum.krm --script commands.txt"];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string? script = arguments.GetValue(_script);
        string?[] paths = [_program.Read(arguments).Path, arguments.GetValue(_input), script ?? "-"];
        if (paths.Count(path => path == "-") > 1)
        {
            throw Usage.Error(
                "standard input can carry only one of the program, its input and the commands",
                "put the commands in a file, and name it with --script");
        }

        bool isTyped = terminal.Console.IsStandard && !Console.IsInputRedirected;
        using var session = new DebugSession(Read(arguments, terminal), terminal.Console)
        {
            IsTyped = isTyped,
            Editor = isTyped && terminal.IsErrorInteractive && script is null
                ? new LineEditor(ReadKey, () => Console.WindowWidth, terminal.Console.WriteError)
                : null,
        };
        if (script is not null)
        {
            session.Run(SourceDecoder.Decode(script, ReadFile(script, terminal)));
            return 0;
        }

        using PosixSignalRegistration? interrupt = !terminal.Console.IsStandard
            ? null
            : PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
            {
                signal.Cancel = true;
                session.Interrupt();
            });
        session.Converse();
        return 0;
    }

    public DebugTarget Read(ParseResult arguments, Terminal terminal)
    {
        RunSettings settings = _settings.Read(arguments);
        return new DebugTarget(
            _program.Read(arguments).Load(terminal, settings),
            settings,
            arguments.GetValue(_input) is { } input ? ReadFile(input, terminal) : null);
    }

    private static byte[] ReadFile(string path, Terminal terminal) =>
        path == "-" ? InputFile.Read(terminal.Console.Input, "<stdin>") : InputFile.Read(path);

    // Ctrl+C is a key at a prompt, and a signal while the guest runs.
    private static ConsoleKeyInfo ReadKey()
    {
        try
        {
            Console.TreatControlCAsInput = true;
            ConsoleKeyInfo key = Console.ReadKey(intercept: true);
            Console.TreatControlCAsInput = false;
            return key;
        }
        catch (InvalidOperationException failure)
        {
            throw new IOException("the terminal is gone", failure);
        }
    }
}
