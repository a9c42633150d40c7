using System.Text;
using KarmaJit.Bench.CrossCompiling;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Bench.Workloads;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Bench.Parts;

/// <summary>What each pass is worth: the time without it as a multiple of the time with all of them.</summary>
internal sealed class PassesPart() : Part("passes")
{
    // Every pass multiplies the runs, so they are shorter.
    private const double Share = 0.25;
    private const int TinySeeds = 5;
    private const int WorkloadsNamed = 3;

    public override Section Measure(Workbench bench)
    {
        string[] passes = [.. Optimizer.Optional];
        (string Name, Measurement[] Results)[] kernels =
        [
            .. Workload.All.Where(workload => bench.Includes(workload.Name)).Select(workload =>
                (workload.Name, Run(bench, workload.Source, workload.Input(bench.SizeFor(workload, Share)), passes))),
        ];
        (string Name, Measurement[] Results)[] large =
        [
            .. CProgram.All.Where(program => bench.Includes(program.Name)).Select(program =>
                (program.Name, Run(bench, bench.Tools.Image(program.Build().Classic), Input(program.Size), passes))),
        ];
        (string Name, Measurement[] Results)[] tiny =
        [
            .. TinyWorkload.From(bench.Seed ?? 0).Take(TinySeeds).Where(each => bench.Includes(each.Program))
                .Select(each => (each.Name, Run(bench, each.WriteSource(), Input(each.Size), passes))),
        ];
        (string Name, Measurement[] Results)[] runs = [.. kernels, .. large, .. tiny];
        var table = new Table("Pass switched off", "Small", "Large", "Tiny", "Largest slowdowns");
        foreach ((int index, string pass) in passes.Index())
        {
            (string Name, double Ratio)[] ratios =
                [.. runs.Select(run => (run.Name, run.Results[index + 1].Seconds / run.Results[0].Seconds))];
            IEnumerable<string> worst = ratios.OrderByDescending(each => each.Ratio).Take(WorkloadsNamed)
                .Select(each => $"{each.Name} {Figures.Ratio(each.Ratio)}");
            table.Add(
                $"`{pass}`", Mean(kernels, index), Mean(large, index), Mean(tiny, index), string.Join(", ", worst));
        }

        return new Section(table.ToString());

        byte[] Input(int size) => Encoding.ASCII.GetBytes($"{bench.Scaled((int)(size * Share))}\n");
    }

    private static string Mean((string Name, Measurement[] Results)[] set, int pass) => set is []
        ? ""
        : Figures.Ratio(
            Figures.GeometricMean(set.Select(run => run.Results[pass + 1].Seconds / run.Results[0].Seconds)));

    // The option on the baseline sends it through the full parser too, which a plain run skips.
    private static Measurement[] Run(Workbench bench, string file, byte[] input, string[] passes) => Race.Run(
        bench.Repeats,
        input,
        [
            bench.Tools.Karma("run", file, "--engine=auto"),
            .. passes.Select(pass => bench.Tools.Karma("run", file, "--disable-pass", pass)),
        ]);
}
