using System.CommandLine;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;

namespace KarmaJit.Cli.Verbs;

internal sealed class RunVerb : Verb
{
    private readonly ProgramOptions _program;
    private readonly Option<Engine> _engine;
    private readonly SettingsOptions _settings;
    private readonly PassOptions _passes;
    private readonly Option<bool> _statistics;
    private readonly Option<bool> _trace;
    private readonly Option<string?> _report;

    public RunVerb()
        : base("run", "Run a source or an image.")
    {
        _program = new ProgramOptions(this);
        _engine = Declare(EngineOption.Create());
        _settings = new SettingsOptions(this);
        _statistics = DeclareFlag("--stats", "Tell on standard error what was compiled and what was interpreted.");
        _trace = DeclareFlag("--trace", "Interpret, and show each instruction with what it changed on standard error.");
        _report = DeclarePath("--report", "Write how the run ended, as JSON.");
        _passes = new PassOptions(this);
    }

    public override string[] Examples =>
    [
        "karma run hello.krm",
        "karma run sum.krm --max-steps 1e6 --timeout 0.5 --report run.json < numbers.txt",
        "karma run gcd.bin --machine lab --set r10=12 --set r11=18 --registers",
    ];

    public override int Execute(ParseResult arguments, Terminal terminal) => Read(arguments).Execute(terminal);

    public RunRequest Read(ParseResult arguments) => new(_program.Read(arguments))
    {
        Settings = _settings.Read(arguments),
        Engine = arguments.GetValue(_engine),
        Translation = _passes.Read(arguments),
        PrintStatistics = arguments.GetValue(_statistics),
        Trace = arguments.GetValue(_trace),
        ReportPath = arguments.GetValue(_report),
    };
}
