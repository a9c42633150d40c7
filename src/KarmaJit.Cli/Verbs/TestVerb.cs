using System.CommandLine;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Runtime;
using KarmaJit.Sources;
using KarmaJit.Tools.Grading;
using KarmaJit.Tools.Grading.Formats;

namespace KarmaJit.Cli.Verbs;

internal sealed class TestVerb : Verb
{
    // More threads than any computer has cores would only make cases miss their time limits.
    private const int MaxJobs = 1024;

    private readonly Argument<string[]> _programs = new("PROGRAM") { Description = "Sources or images.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> _cases;
    private readonly Option<bool> _exact;
    private readonly Report[] _reports;
    private readonly Option<int?> _jobs;
    private readonly LoadingOptions _loading;
    private readonly Option<Engine> _engine;
    private readonly SettingsOptions _settings;

    public TestVerb()
        : base("test", "Grade programs against a folder of inputs and expected outputs.")
    {
        _programs.Validators.Add(ProgramOptions.RefuseOptions);
        Add(_programs);
        _cases = Declare(new Option<string>("--cases") { Description = "The folder of NAME.in and NAME.out files.", HelpName = "DIR", Required = true });
        _exact = DeclareFlag("--exact", "Compare byte for byte: line endings and the last line break count.");
        _reports =
        [
            new(DeclarePath("--junit", "Write the verdicts as JUnit XML."), JUnitFormat.Of),
            new(DeclarePath("--json", "Write the verdicts as JSON."), JsonFormat.Of),
            new(DeclarePath("--csv", "Write the verdicts as CSV."), CsvFormat.Of),
        ];
        _jobs = Declare(ValueOption.Create<int?>("--jobs", "N", "How many cases run at once. [default: one for each core]", text =>
            Numbers.Count(text) is > 0 and <= MaxJobs and var jobs ? (int)jobs : throw new FormatException($"takes a number from 1 to {MaxJobs}")));
        _loading = new LoadingOptions(this);
        _engine = Declare(EngineOption.Create());
        _settings = new SettingsOptions(this, Grader.Defaults);
    }

    public override string[] Examples =>
    [
        "karma test sum.krm --cases cases",
        "karma test students/*/sum.krm --cases cases --max-steps 1e6 --csv marks.csv --junit marks.xml",
    ];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string[] programs = arguments.GetRequiredValue(_programs);
        var folder = new CaseFolder(arguments.GetRequiredValue(_cases));
        TestCase[] cases = folder.Read(arguments.GetValue(_exact));
        Report[] wanted = Array.FindAll(_reports, report => arguments.GetValue(report.Path) is not null);
        using var files = new OutputSet(terminal.Console, [.. programs, .. folder.Files]);
        Array.ForEach(wanted, report => files.Add(arguments.GetValue(report.Path)!));

        ProgramResult[] results = Grade(programs, cases, arguments, terminal);
        files.Write(Array.ConvertAll(wanted, report => report.Format(results)));
        if (!files.TakesStandardOutput)
        {
            terminal.Console.Output.Write(TextFormat.Of(results, terminal.IsOutputColoured));
        }

        return Array.TrueForAll(results, program => program.Failed == 0) ? 0 : ExitStatus.TestsFailed;
    }

    private ProgramResult[] Grade(string[] programs, TestCase[] cases, ParseResult arguments, Terminal terminal)
    {
        using ProgressLine? progress = terminal.IsErrorInteractive ? new ProgressLine(terminal, programs.Length * cases.Length) : null;
        var grader = new Grader(cases)
        {
            Loading = ProgramRequest.WithEnvironment(_loading.Read(arguments), terminal),
            Settings = _settings.Read(arguments, Grader.DefaultsFor(cases)),
            Engine = arguments.GetValue(_engine),
            Jobs = arguments.GetValue(_jobs) ?? Environment.ProcessorCount,
            Graded = progress is null ? null : progress.Count,
        };
        return grader.Grade(programs);
    }

    private sealed record Report(Option<string?> Path, Func<ProgramResult[], byte[]> Format);
}
