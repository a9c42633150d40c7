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

    private readonly Argument<string[]> _programs =
        new("PROGRAM") { Description = "Sources or images.", Arity = ArgumentArity.OneOrMore };

    private readonly Option<string> _cases = new("--cases")
    {
        Description = "The folder of NAME.in and NAME.out files.",
        HelpName = "DIR",
        Required = true,
    };

    private readonly JudgingOptions _judging;
    private readonly Option<bool> _failuresOnly;
    private readonly Option<string?> _gradebook;
    private readonly Option<string?> _weights;
    private readonly Report[] _reports;
    private readonly Option<int?> _jobs;
    private readonly LoadingOptions _loading;
    private readonly Option<Engine> _engine;
    private readonly SettingsOptions _settings;

    public TestVerb()
        : base("test", "Grade programs against a folder of inputs and expected outputs.")
    {
        Add(_programs);
        Add(_cases);
        _judging = new JudgingOptions(this);
        _failuresOnly = DeclareFlag("--failures-only", "Leave what passed out of the text.");
        _gradebook = DeclarePath("--gradebook", "Write the marks as CSV: a row for each student, with a total.");
        _weights = DeclarePath("--weights", "The gradebook's points, as lines of 'CASE POINTS'. [default: 1 each]");
        _reports =
        [
            new(DeclarePath("--junit", "Write the verdicts as JUnit XML."), JUnitFormat.Of),
            new(DeclarePath("--json", "Write the verdicts as JSON."), JsonFormat.Of),
            new(DeclarePath("--csv", "Write the verdicts as CSV."), CsvFormat.Of),
        ];
        _jobs = Declare(ValueOption.Create(
            "--jobs", "N", "How many cases run at once. [default: one for each core]", JobsOf));
        _loading = new LoadingOptions(this);
        _engine = Declare(EngineOption.Create());
        _settings = new SettingsOptions(this, Grader.Defaults);
    }

    public override string[] Examples =>
    [
        "karma test sum.krm --cases cases",
        "karma test students/*/sum.krm --cases cases --gradebook marks.csv --weights weights.txt --failures-only",
        "karma test mean.krm --cases cases --tolerance 1e-4 --max-steps 1e6 --junit results.xml",
    ];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        Usage.RefuseUnknownOptions(arguments);
        string? weightsPath = arguments.GetValue(_weights);
        if (weightsPath is not null && arguments.GetValue(_gradebook) is null)
        {
            throw Usage.Error("--weights gives the points of a gradebook", "add --gradebook FILE");
        }

        string[] programs = arguments.GetRequiredValue(_programs);
        var folder = new CaseFolder(arguments.GetRequiredValue(_cases));
        TestCase[] cases = folder.Read(_judging.IsExact(arguments), _judging.ReadChecker(arguments) is null);
        terminal.Report(folder.Warnings);
        decimal[] weights = Weights.Read(weightsPath, cases);
        Report[] wanted = Array.FindAll<Report>(
            [.. _reports, new(_gradebook, results => GradebookFormat.Of(results, weights))],
            report => arguments.GetValue(report.Path) is not null);
        string[] inputs = [.. programs, .. folder.Files];
        using var files = new OutputSet(terminal.Console, weightsPath is null ? inputs : [.. inputs, weightsPath]);
        Array.ForEach(wanted, report => files.Add(arguments.GetValue(report.Path)!));

        ProgramResult[] results = Grade(programs, cases, arguments, terminal);
        files.Write(Array.ConvertAll(wanted, report => report.Format(results)));
        if (!files.TakesStandardOutput)
        {
            terminal.Console.Output.Write(
                TextFormat.Of(results, terminal.IsOutputColoured, arguments.GetValue(_failuresOnly)));
        }

        return Array.TrueForAll(results, program => program.Failed == 0) ? 0 : ExitStatus.TestsFailed;
    }

    private static int? JobsOf(string text) => Numbers.Count(text) is > 0 and <= MaxJobs and var jobs
        ? (int)jobs
        : throw new FormatException($"takes a number from 1 to {MaxJobs}");

    private ProgramResult[] Grade(string[] programs, TestCase[] cases, ParseResult arguments, Terminal terminal)
    {
        using ProgressLine? progress =
            terminal.IsErrorInteractive ? new ProgressLine(terminal, programs.Length * cases.Length) : null;
        var grader = new Grader(cases)
        {
            Loading = ProgramRequest.WithEnvironment(_loading.Read(arguments), terminal),
            Settings = _settings.Read(arguments, Grader.DefaultsFor(cases)),
            Engine = arguments.GetValue(_engine),
            Leniency = _judging.ReadLeniency(arguments),
            Checker = _judging.ReadChecker(arguments),
            Jobs = AddressSpace.JobsThatFit(arguments.GetValue(_jobs) ?? Environment.ProcessorCount),
            Graded = progress is null ? null : progress.Count,
        };
        return grader.Grade(programs);
    }

    private sealed record Report(Option<string?> Path, Func<ProgramResult[], byte[]> Format);
}
