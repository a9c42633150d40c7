using System.CommandLine;
using System.Text;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.IO;
using KarmaJit.Sources;
using KarmaJit.Tools.Grading;
using KarmaJit.Tools.Grading.Formats;
using KarmaJit.Tools.Grading.Roster;

namespace KarmaJit.Cli.Verbs;

internal sealed class TestVerb : Verb
{
    // More threads than any computer has cores would only make cases miss their time limits.
    private const int MaxJobs = 1024;

    private readonly Argument<string[]> _programs = new("PROGRAM")
    {
        Description = "Sources, images, or students' folders that each hold one. May have * and ?.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _cases = new("--cases")
    {
        Description = "The folder of NAME.in and NAME.out files.",
        HelpName = "DIR",
        Required = true,
    };

    private readonly JudgingOptions _judging;
    private readonly ReportOptions _reports;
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
        _reports = new ReportOptions(this);
        _jobs = Declare(ValueOption.Create(
            "--jobs", "N", "How many cases run at once. [default: one for each core]", JobsOf));
        _loading = new LoadingOptions(this);
        _engine = Declare(EngineOption.Create());
        _settings = new SettingsOptions(this, Grader.Defaults);
    }

    public override string[] Examples =>
    [
        "karma test sum.krm --cases cases",
        "karma test class/* --cases cases --gradebook marks.csv --weights weights.txt --failures-only",
        "karma test mean.krm --cases cases --tolerance 1e-4 --max-steps 1e6 --junit results.xml",
    ];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        Usage.RefuseUnknownOptions(arguments);
        _reports.Check(arguments);
        string casesPath = arguments.GetRequiredValue(_cases);
        var folder = new CaseFolder(casesPath);
        TestCase[] cases = folder.Read(_judging.IsExact(arguments), _judging.ReadChecker(arguments) is null);
        terminal.Report(folder.Warnings);
        string? weightsPath = _reports.WeightsPath(arguments);
        var weights = new Weights(weightsPath, Array.ConvertAll(cases, test => test.Name));
        terminal.Report(weights.Warnings);

        LoadOptions loading = ProgramRequest.WithEnvironment(_loading.Read(arguments), terminal);
        var students = new ClassList(arguments.GetRequiredValue(_programs), loading, casesPath);
        Report[] reports = _reports.Read(arguments, weights.Points);
        string[] inputs = [.. students.HandIns.Select(handIn => handIn.File.Path), .. folder.Files];
        using var files = new OutputSet(terminal.Console, weightsPath is null ? inputs : [.. inputs, weightsPath]);
        Array.ForEach(reports, report => files.Add(report.Path));

        using var signals = new StopSignals(terminal);
        ProgramResult[] results = Grade(students.HandIns, cases, arguments, terminal, signals.Token);
        bool isWhole = Array.TrueForAll(results, program => program.NotGraded == 0);
        try
        {
            if (isWhole)
            {
                files.Write(Array.ConvertAll(reports, report => report.Format(results)));
            }
        }
        catch (Exception failure) when (failure is DiagnosticException
            || (failure is IOException unwritten && !GuestOutput.IsClosedPipe(unwritten)))
        {
            Show(isReported: false);
            throw;
        }

        Show(isReported: isWhole);
        if (!isWhole)
        {
            terminal.Console.WriteError($"karma: stopped{(reports.Length > 0 ? ": no report was written" : "")}\n");
            return signals.Status;
        }

        return Array.TrueForAll(results, program => program.Failed == 0) ? 0 : ExitStatus.TestsFailed;

        // The warnings come last, where a class's worth of verdicts does not scroll them away.
        void Show(bool isReported)
        {
            bool failuresOnly = _reports.ShowsFailuresOnly(arguments);
            if (!files.TakesStandardOutput)
            {
                terminal.Console.Output.Write(
                    Encoding.UTF8.GetBytes(TextFormat.Of(results, terminal.IsOutputColoured, failuresOnly)));
            }
            else
            {
                terminal.Console.WriteError(isReported
                    ? TextFormat.OfCheckerTrouble(results, terminal.IsErrorColoured)
                    : TextFormat.Of(results, terminal.IsErrorColoured, failuresOnly));
            }

            terminal.Report(Doubt.Summarise(results));
            if (_reports.HasGradebook(arguments))
            {
                terminal.Report(students.Absentees());
            }
        }
    }

    private static int? JobsOf(string text) => Numbers.Count(text) is > 0 and <= MaxJobs and var jobs
        ? (int)jobs
        : throw new FormatException($"takes a number from 1 to {MaxJobs}");

    private ProgramResult[] Grade(
        HandIn[] handIns, TestCase[] cases, ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        using ProgressLine? progress =
            terminal.IsErrorInteractive ? new ProgressLine(terminal, handIns.Length * cases.Length) : null;
        var grader = new Grader(cases)
        {
            Settings = _settings.Read(arguments, Grader.DefaultsFor(cases)) with { Cancellation = stop },
            Engine = arguments.GetValue(_engine),
            Leniency = _judging.ReadLeniency(arguments),
            Checker = _judging.ReadChecker(arguments),
            Jobs = AddressSpace.JobsThatFit(arguments.GetValue(_jobs) ?? Environment.ProcessorCount),
            Graded = progress is null ? null : progress.Count,
        };
        return grader.Grade(handIns);
    }
}
