using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;

namespace KarmaJit.Bench.Parts;

/// <summary>The native executable against the .dll, in steady running and in start-up.</summary>
internal sealed class NativePart() : OverheadPart("native", Headings, Contenders)
{
    private static readonly string[] Headings = ["`--native`", ".dll"];

    public override Section Measure(Workbench bench)
    {
        var hello = new Table(["Start-up", .. Headings, "Ratio"]);
        hello.AddComparison(
            "hello",
            Race.Run(bench.Repeats * StartUpPart.RoundsPerRepeat, [], Contenders(bench.Tools, StartUpPart.Hello)));
        return new Section($"{hello}\n\n{base.Measure(bench).Text}");
    }

    private static Launch[] Contenders(Toolbox tools, string source) => [tools.Native(source), tools.Dll(source)];
}
