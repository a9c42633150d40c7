using System.CommandLine;
using System.Diagnostics;
using KarmaJit.Bench.Parts;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;

namespace KarmaJit.Bench;

/// <summary>Measures whole processes and rewrites the marked sections of the performance page.</summary>
internal sealed class ReportCommand : RootCommand
{
    private static readonly Part[] Parts =
    [
        new WorkloadsPart(), new ProgramsPart(), new TinyPart(), new InterpreterPart(), new StartUpPart(),
        OverheadPart.Limits, OverheadPart.Profile, new PassesPart(), new ScalePart(), new CompileCostPart(),
        new NativePart(), new MachinesPart(),
    ];

    private readonly Argument<string[]> _parts = new("PART")
    {
        Description = "What to measure; everything if none is named.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<int> _repeats = new("--repeats")
    {
        Description = "The runs of each command, of which the fastest counts.",
        DefaultValueFactory = _ => 3,
    };

    private readonly Option<double> _scale = new("--scale")
    {
        Description = "Multiplies every size, for a quick trial.",
        DefaultValueFactory = _ => 1,
    };

    private readonly Option<string[]> _only = new("--only")
    {
        Description = "The workloads to run, by name.",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<int?> _seed = new("--seed")
    {
        Description = "The first of Tiny's seeds, instead of a fresh one.",
    };

    private readonly Option<FileInfo> _karma = new("--karma")
    {
        Description = "A published karma to measure, instead of publishing one.",
    };

    private readonly Option<FileInfo> _baseline = new("--baseline")
    {
        Description = "Another published karma, which 'programs' measures in the same run.",
    };

    private readonly Option<string> _executor = new("--executor")
    {
        Description = "Another executor's command line, with {image} or {source} for the program.",
    };

    private readonly Option<FileInfo> _page = new("--page")
    {
        Description = "The page to rewrite. With --only, --scale or --baseline there is none unless it is named.",
    };

    public ReportCommand()
        : base("Measures whole processes side by side. 'in-process' as the first argument runs BenchmarkDotNet.")
    {
        _parts.AcceptOnlyFromAmong([.. Parts.Select(part => part.Name)]);
        _karma.AcceptExistingOnly();
        _baseline.AcceptExistingOnly();
        _page.AcceptExistingOnly();
        Add(_parts);
        Array.ForEach<Option>([_repeats, _scale, _only, _seed, _karma, _baseline, _executor, _page], Add);
        SetAction(Execute);
    }

    private int Execute(ParseResult arguments)
    {
        string[] names = arguments.GetValue(_parts) ?? [];
        string[] only = arguments.GetValue(_only) ?? [];
        double scale = arguments.GetValue(_scale);
        string? baseline = arguments.GetValue(_baseline)?.FullName;
        bool isWhole = only.Length == 0 && scale == 1 && baseline is null;
        string? path = arguments.GetValue(_page)?.FullName
            ?? (isWhole ? Checkout.PathOf("docs", "performance.md") : null);
        Toolbox? tools = null;
        int failures = 0;
        foreach (Part part in Parts.Where(part => names.Length == 0 || names.Contains(part.Name)))
        {
            long start = Stopwatch.GetTimestamp();
            try
            {
                tools ??= new Toolbox(arguments.GetValue(_karma)?.FullName);
                int repeats = Math.Max(arguments.GetValue(_repeats), 1);
                var bench = new Workbench(tools, repeats, scale, only, arguments.GetValue(_executor))
                {
                    Baseline = baseline is null ? null : new Toolbox(baseline),
                    Seed = arguments.GetValue(_seed),
                };
                Section section = part.Measure(bench);
                double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
                Console.WriteLine($"## {part.Name} ({seconds:F0} s)\n\n{section.Text}\n");
                if (path is not null)
                {
                    Page.Rewrite(path, part.Name, section);
                }
            }
            catch (BenchException failure)
            {
                // The other parts' figures are still worth having.
                Console.Error.WriteLine($"{part.Name}: {failure.Message}");
                failures++;
            }
        }

        return failures == 0 ? 0 : 1;
    }
}
