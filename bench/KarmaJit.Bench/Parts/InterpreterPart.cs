using System.Text.Json.Nodes;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>The interpreter against the C twin, both at a reduced size.</summary>
internal sealed class InterpreterPart() : Part("interpreter")
{
    // The interpreter then takes a second or two, against which its start-up is small.
    private const double Share = 0.1;

    public override Section Measure(Workbench bench)
    {
        var table = new Table(
            "Workload", "Size", "C twin", "Interpreter", "Interpreter ÷ C", "Million instructions a second");
        string report = Toolbox.Scratch("report.json");
        foreach (IGrouping<string, Workload> group in bench.Workloads.GroupBy(workload => workload.Group))
        {
            var ratios = new List<double>();
            foreach (Workload workload in group)
            {
                int size = bench.SizeFor(workload, Share);
                Launch interpreter =
                    bench.Tools.Karma("run", workload.Source, "--engine", "interpreter", "--report", report);
                Measurement[] results = Race.Run(
                    bench.Repeats, workload.Input(size), Toolbox.Twin(workload), interpreter, Toolbox.Twin(workload));
                (double twin, double seconds) = (Math.Min(results[0].Seconds, results[2].Seconds), results[1].Seconds);
                long steps = (long)JsonNode.Parse(File.ReadAllText(report))!["steps"]!;
                ratios.Add(seconds / twin);
                table.Add(
                    workload.Name, $"{size}", Figures.Time(twin), Figures.Time(seconds), Figures.Ratio(ratios[^1]),
                    $"{steps / seconds / 1e6:F0}");
            }

            string mean = Figures.Ratio(Figures.GeometricMean(ratios));
            table.AddSummary($"Geometric mean, {group.Key}", "", "", "", mean, "");
        }

        return new Section(table.ToString());
    }
}
