using System.CommandLine;
using System.Text;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Tools.Benchmarking;

namespace KarmaJit.Cli.Verbs;

internal sealed class BenchVerb : Verb
{
    private const int Disagreement = 1;

    // The three runs have to do the same work, with nobody watching them.
    private static readonly RunSettings Repeatable = new() { Unattended = true, NoSleep = true, Seed = 0 };

    private readonly ProgramOptions _program;
    private readonly Option<string?> _input;
    private readonly Option<bool> _json;
    private readonly SettingsOptions _settings;

    public BenchVerb()
        : base("bench", "Time a program on the interpreter, the JIT and as a .dll.")
    {
        _program = new ProgramOptions(this);
        _input = DeclarePath("--input", "What the program reads; '-' is standard input. [default: nothing]");
        _json = DeclareFlag("--json", "Print JSON instead of a table.");
        _settings = new SettingsOptions(this, Repeatable);
    }

    public override string[] Examples =>
        ["karma bench sort.krm --input numbers.txt", "karma bench endless.krm --max-steps 1e9 --json"];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        RunSettings settings = _settings.Read(arguments);
        ProgramRequest request = _program.Read(arguments);
        byte[] input = arguments.GetValue(_input) switch
        {
            null => [],
            "-" when request.Path == "-" => throw Usage.Error(
                "the program and its input cannot both be standard input", "name a file for one of them"),
            "-" => InputFile.Read(terminal.Console.Input, "<stdin>"),
            { } path => InputFile.Read(path),
        };
        LoadedProgram program = request.Load(terminal, settings);
        BenchmarkResult result = new Benchmark(program, settings, input).Run();
        terminal.Console.Output.Write(arguments.GetValue(_json)
            ? BenchmarkReport.Json(result)
            : Encoding.UTF8.GetBytes(BenchmarkReport.Text(result)));
        return result.Dissenters.Length > 0 ? Disagreement : result.Runs.Length == 1 ? result.Ending.Status : 0;
    }
}
