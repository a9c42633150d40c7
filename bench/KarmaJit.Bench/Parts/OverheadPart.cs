using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>One way to run every workload against another, at half size.</summary>
internal class OverheadPart(string name, string[] headings, Func<Toolbox, string, Launch[]> contenders) : Part(name)
{
    /// <summary>A number of steps that no program reaches.</summary>
    public const string FarLimit = "1000000000000000";

    private const double Share = 0.5;

    public static OverheadPart Limits { get; } = new(
        "limits",
        ["`--max-steps`", "No limit"],
        (tools, source) => [tools.Karma("run", source, "--max-steps", FarLimit), tools.Karma("run", source)]);

    public static OverheadPart Profile { get; } = new(
        "profile",
        ["`karma profile`", "`karma run`"],
        (tools, source) => [tools.Karma("profile", source), tools.Karma("run", source)]);

    public override Section Measure(Workbench bench)
    {
        var table = new Table(["Workload", .. headings, "Ratio"]);
        var ratios = new List<double>();
        foreach (Workload workload in bench.Workloads)
        {
            byte[] input = workload.Input(bench.SizeFor(workload, Share));
            Measurement[] pair = Race.Run(bench.Repeats, input, contenders(bench.Tools, workload.Source));
            ratios.Add(table.AddComparison(workload.Name, pair));
        }

        table.AddSummary("Geometric mean", "", "", Figures.Ratio(Figures.GeometricMean(ratios)));
        return new Section(table.ToString());
    }
}
