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
        _input = DeclarePath("--input", "What the program reads; without it, its input is empty.");
        _script = DeclarePath("--script", "Take the commands from a file, and then quit.", "-x");
        _settings = new SettingsOptions(this);
    }

    public override string[] Examples => ["karma debug sum.krm --input numbers.txt", "karma debug sum.krm --script commands.txt"];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        ProgramRequest request = _program.Read(arguments);
        string? input = arguments.GetValue(_input);
        string? script = arguments.GetValue(_script);
        if (new[] { request.Path, input, script ?? "-" }.Count(path => path == "-") > 1)
        {
            throw Usage.Error("standard input can carry only one of the program, its input and the commands", "put the commands in a file, and name it with --script");
        }

        RunSettings settings = _settings.Read(arguments);
        using var session = new DebugSession(request.Load(terminal, settings), settings, new MemoryStream(input is null ? [] : Read(input)), terminal.Console);
        if (script is not null)
        {
            session.Run(SourceDecoder.Decode(script, Read(script)));
            return 0;
        }

        using PosixSignalRegistration? interrupt = !terminal.Console.IsStandard ? null : PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            signal.Cancel = true;
            session.Interrupt();
        });
        session.Converse(isTyped: terminal.Console.IsStandard && !Console.IsInputRedirected);
        return 0;

        byte[] Read(string path) => path == "-" ? InputFile.Read(terminal.Console.Input, "<stdin>") : InputFile.Read(path);
    }
}
