using System.CommandLine.Parsing;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>The headline: <c>karma run</c> and the compiled program against the C twin, at full size.</summary>
internal sealed class WorkloadsPart() : Part("workloads")
{
    private const string ChartFile = "performance.svg";

    public override Section Measure(Workbench bench)
    {
        string[] other = bench.Executor is null ? [] : [Path.GetFileName(Words(bench.Executor)[0])];
        string[] series = ["karma run", ".dll", .. other];
        var table = new Table(
            ["Workload", "C twin", .. series.Select(name => $"{name} ÷ C"), "Peak, run", "Peak, .dll"]);
        var bars = new List<ChartRow>();
        List<string> spreads = [];
        foreach (IGrouping<string, Workload> group in bench.Workloads.GroupBy(workload => workload.Group))
        {
            var rows = new List<ChartRow>();
            List<Measurement[]> races = [];
            foreach (Workload workload in group)
            {
                Measurement[] results = Run(bench, workload);
                races.Add(results);
                double[] ratios = [.. results.Skip(1).Select(result => result.Seconds / results[0].Seconds)];
                rows.Add(new ChartRow(workload.Name, ratios));
                table.Add(
                [
                    workload.Name, Figures.Time(results[0].Seconds), .. ratios.Select(Figures.Ratio),
                    .. results[1..3].Select(Figures.Peak),
                ]);
            }

            var mean = ChartRow.Mean($"mean, {group.Key}", rows);
            table.AddSummary([$"Geometric mean, {group.Key}", "", .. mean.Values.Select(Figures.Ratio), "", ""]);
            bars.AddRange([.. rows, mean]);
            spreads.Add($"Round by round on the {group.Key}, `karma run` took {Spread(races, 1)} "
                + $"and the .dll {Spread(races, 2)}.");
        }

        string text = $"{table}\n\n{string.Join('\n', spreads)}\n\n"
            + $"![Each workload's time as a multiple of its C twin's]({ChartFile})\n\n"
            + $"Fastest of {bench.Repeats} runs, on {Hardware.Describe()}.";
        string chart = Chart.Draw("Whole-process time ÷ the C twin's (shorter is faster)", "C", series, bars);
        return new Section(text) { Files = { [ChartFile] = chart } };
    }

    private static string Spread(List<Measurement[]> races, int entrant) =>
        Figures.Spread(races.Select(race => race[entrant].RoundsOver(race[0])));

    private static Measurement[] Run(Workbench bench, Workload workload)
    {
        Launch[] launches =
        [
            Toolbox.Twin(workload), bench.Tools.Karma("run", workload.Source), bench.Tools.Dll(workload.Source),
            .. Other(bench, workload),
        ];
        int size = bench.Scaled(workload.Size);
        Measurement[] results = Race.Run(
            bench.Repeats, workload.Input(size), [.. launches.Select(launch => launch with { TakesMemory = true })]);
        return size != workload.Size || results[0].LastLine == workload.LastLine
            ? results
            : throw new BenchException(
                $"{workload.Name} printed {results[0].LastLine}, but sizes.tsv has {workload.LastLine}");
    }

    private static Launch[] Other(Workbench bench, Workload workload)
    {
        if (bench.Executor is null)
        {
            return [];
        }

        string image = bench.Tools.Image(workload.Source);
        string[] words = Array.ConvertAll(
            Words(bench.Executor), word => word.Replace("{image}", image).Replace("{source}", workload.Source));
        return [new Launch(words[0], words[1..])];
    }

    private static string[] Words(string commandLine) => [.. CommandLineParser.SplitCommandLine(commandLine)];
}
