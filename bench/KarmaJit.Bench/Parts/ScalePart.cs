using System.Text;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>
/// Whether a large program slows a hot loop down, how compiling grows with size, and whether RyuJIT optimises every
/// region.
/// </summary>
internal sealed class ScalePart() : Part("scale")
{
    private const int HotRounds = 120_000_000;

    // Enough rounds of every other loop for the default engine to want it compiled.
    private const int WarmRounds = 5_000;

    private static readonly int[] Sizes = [0, 5_000, 50_000, 500_000];

    public override Section Measure(Workbench bench)
    {
        string[] images = [.. Sizes.Select(size => Image(bench, size))];
        return new Section($"{HotLoop(bench, images)}\n\n{Compiling(bench, images)}");
    }

    private static string Image(Workbench bench, int size)
    {
        string source = Toolbox.Scratch($"large{size}.krm");
        File.WriteAllText(source, LargeProgram.Of(bench.Scaled(size)));
        return bench.Tools.Image(source);
    }

    private static byte[] Rounds(int hot, int others) => Encoding.ASCII.GetBytes($"{hot} {others}\n");

    private static Table HotLoop(Workbench bench, string[] images)
    {
        byte[] input = Rounds(bench.Scaled(HotRounds), 1);
        Measurement[][] results = Array.ConvertAll(
            images, image => Race.Run(bench.Repeats, input, bench.Tools.Karma("run", image), bench.Tools.Dll(image)));
        var table = new Table("The hot loop", "`karma run`", "÷ alone", ".dll", "÷ alone");
        foreach ((int size, Measurement[] pair) in Sizes.Zip(results))
        {
            IEnumerable<string> cells = pair.SelectMany((inside, k) =>
                new[] { Figures.Time(inside.Seconds), Figures.Ratio(inside.Seconds / results[0][k].Seconds) });
            table.Add([size == 0 ? "alone" : $"in {bench.Scaled(size):N0} instructions", .. cells]);
        }

        return table;
    }

    private static Table Compiling(Workbench bench, string[] images)
    {
        var table = new Table(
            "Instructions", "`karma compile`", "Growth", "Peak memory", "Growth",
            "Unoptimised regions, run", "Unoptimised regions, .dll");
        Measurement? last = null;
        foreach ((int size, string image) in Sizes.Zip(images).Skip(1))
        {
            Launch compile = bench.Tools.Karma("compile", image, "-o", Toolbox.Scratch("large.dll"));
            Measurement result = Race.Run(bench.Repeats, [], compile with { TakesMemory = true })[0];
            byte[] input = Rounds(bench.Scaled(HotRounds / 10), bench.Scaled(WarmRounds));
            table.Add(
                $"{bench.Scaled(size):N0}",
                Figures.Time(result.Seconds),
                last is null ? "" : Figures.Ratio(result.Seconds / last.Seconds),
                Figures.Peak(result),
                result.PeakMegabytes / last?.PeakMegabytes is { } growth ? Figures.Ratio(growth) : "",
                Unoptimised(bench.Tools.Karma("run", image), input),
                Unoptimised(bench.Tools.Dll(image), input));
            last = result;
        }

        return table;
    }

    /// <summary>Reads RyuJIT's own list of what it compiled, and how.</summary>
    private static string Unoptimised(Launch launch, byte[] input)
    {
        string log = Toolbox.Scratch("ryujit.txt");
        File.Delete(log);
        var settings = new Dictionary<string, string>
        {
            ["DOTNET_JitDisasmSummary"] = "1",
            ["DOTNET_JitStdOutFile"] = log,
        };
        (launch with { Environment = settings }).Run(input);
        string[] regions = [.. File.ReadLines(log).Where(line => line.Contains("Region_", StringComparison.Ordinal))];
        return regions.Length > 0
            ? $"{regions.Count(line => !line.Contains("FullOpts", StringComparison.Ordinal))} of {regions.Length}"
            : throw new BenchException($"RyuJIT lists no region for '{launch}'");
    }
}
