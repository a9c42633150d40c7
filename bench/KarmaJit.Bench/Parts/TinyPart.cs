using System.Text;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>A simple compiler's output against <c>gcc -O0</c>, in conventions that nobody has tuned for.</summary>
internal sealed class TinyPart() : Part("tiny")
{
    private const int Seeds = 20;

    public override Section Measure(Workbench bench)
    {
        int first = bench.Seed ?? Random.Shared.Next(1_000_000);
        TinyWorkload[] workloads = bench.Chosen(TinyWorkload.From(first).Take(Seeds), workload => workload.Program);
        Row[] rows = [.. workloads.Select(workload => Measure(bench, workload))];

        var table = new Table("Time ÷ `gcc -O0`'s", "`karma run`", ".dll", "`--max-steps` ÷ without");
        foreach (IGrouping<string, Row> program in rows.GroupBy(row => row.Workload.Program).OrderBy(each => each.Key))
        {
            table.Add([program.Key, .. Summary(program, Figures.GeometricMean)]);
        }

        table.AddSummary(["Geometric mean", .. Summary(rows, Figures.GeometricMean)]);
        table.AddSummary(["Worst seed", .. Summary(rows, Enumerable.Max)]);
        TinyWorkload worst = rows.MaxBy(row => Math.Max(row.Run, row.Dll))!.Workload;
        return new Section(
            $"{table}\n\nSeeds {first} to {first + Seeds - 1}, fastest of {bench.Repeats} runs. Round by round, "
            + $"`karma run` took {Figures.Spread(rows.Select(row => row.RunRounds))} "
            + $"and the .dll {Figures.Spread(rows.Select(row => row.DllRounds))}.\n"
            + $"The worst was `{worst.Name}`: {worst.Conventions}.");
    }

    private static string[] Summary(IEnumerable<Row> rows, Func<IEnumerable<double>, double> of) =>
    [
        Figures.Ratio(of(rows.Select(row => row.Run))),
        Figures.Ratio(of(rows.Select(row => row.Dll))),
        Figures.Ratio(of(rows.Select(row => row.Limited))),
    ];

    private static Row Measure(Workbench bench, TinyWorkload workload)
    {
        string source = workload.WriteSource();
        Measurement[] results = Race.Run(
            bench.Repeats,
            Encoding.ASCII.GetBytes($"{bench.Scaled(workload.Size)}\n"),
            Toolbox.Unoptimised(workload.WriteTwin()),
            bench.Tools.Karma("run", source),
            bench.Tools.Dll(source),
            bench.Tools.Karma("run", source, "--max-steps", OverheadPart.FarLimit));
        var row = new Row(workload, results[0], results[1], results[2], results[3].Seconds / results[1].Seconds);
        Console.Error.WriteLine($"{workload.Name}: {row.Run:F2}, .dll {row.Dll:F2}, limited {row.Limited:F2}");
        return row;
    }

    private sealed record Row(
        TinyWorkload Workload, Measurement Twin, Measurement Running, Measurement Compiled, double Limited)
    {
        public double Run => Running.Seconds / Twin.Seconds;

        public double Dll => Compiled.Seconds / Twin.Seconds;

        public double[] RunRounds => Running.RoundsOver(Twin);

        public double[] DllRounds => Compiled.RoundsOver(Twin);
    }
}
