using System.Text;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>Whether any shape of program costs much more to translate than an ordinary program of its size.</summary>
internal sealed class CompileCostPart() : Part("compile-cost")
{
    // A shape is given up on at this multiple of the ordinary program's time, which is well past what is tolerable.
    private const int Patience = 10;

    private static readonly byte[] Input = Encoding.ASCII.GetBytes(Shape.Input);

    public override Section Measure(Workbench bench)
    {
        Shape[] shapes = bench.Chosen(Shape.All, shape => shape.Name);
        Launch ordinary = Compile(bench, Write("ordinary", LargeProgram.Of(Shape.Size)));
        var limit = TimeSpan.FromSeconds(Patience * ordinary.Run().Seconds);
        var table = new Table("Shape", "Instructions", "`karma compile`", "`--engine jit`", "Peak", ".dll");
        var ordinaryTimes = new List<double>();
        double worst = 0;
        foreach (Shape shape in shapes)
        {
            string source = Write(shape.Name, shape.Source);
            Launch compile = Compile(bench, source) with { Limit = limit, TakesMemory = true };
            Launch jit =
                bench.Tools.Karma("run", source, "--engine", "jit") with { Limit = limit, TakesMemory = true };
            Launch interpreter = bench.Tools.Karma("run", source, "--engine", "interpreter");
            Measurement[] results = Race.Run(bench.Repeats, Input, ordinary, compile, jit, interpreter);
            double[] ratios = [.. results[1..3].Select(result => result.Seconds / results[0].Seconds)];
            string size = results[1].IsCutOff ? "" : CheckedSize(source, interpreter);
            string peak = results[1..3].Max(result => result.PeakMegabytes) is { } most ? $"{most:F0} MB" : "";
            table.Add([shape.Name, $"{shape.Instructions:N0}", .. ratios.Select(Ratio), peak, size]);
            ordinaryTimes.Add(results[0].Seconds);
            worst = Math.Max(worst, ratios.Max());
        }

        return new Section(
            $"{table}\n\nEach time is a multiple of `karma compile`'s on an ordinary program of {Shape.Size:N0} "
            + $"instructions, which is {Figures.Time(ordinaryTimes.Min())}. The largest is {Ratio(worst)}.");
    }

    private static string Ratio(double ratio) => double.IsFinite(ratio) ? Figures.Ratio(ratio) : $"over {Patience}";

    private static string DllOf(string source) => Path.ChangeExtension(source, ".dll");

    private static Launch Compile(Workbench bench, string source) =>
        bench.Tools.Karma("compile", source, "-o", DllOf(source)) with { HasOwnOutput = true };

    private static string CheckedSize(string source, Launch interpreter)
    {
        Race.Run(1, Input, interpreter, new Launch("dotnet", DllOf(source)));
        return $"{Figures.Megabytes(DllOf(source)):F2} MB";
    }

    private static string Write(string name, string text)
    {
        string path = Path.Combine(Directory.CreateDirectory(Toolbox.Scratch("shapes")).FullName, name + ".krm");
        File.WriteAllText(path, text);
        return path;
    }
}
