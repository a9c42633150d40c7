using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>
/// Hello-world against an empty .NET program, and the default engine against the interpreter on short runs.
/// </summary>
internal sealed class StartUpPart() : Part("start-up")
{
    // These runs are short, so many are cheap and one is noisy.
    public const int RoundsPerRepeat = 7;

    public static string Hello { get; } = Checkout.PathOf("samples", "hello.krm");

    public override Section Measure(Workbench bench) => new($"{AgainstEmpty(bench)}\n\n{AgainstInterpreter(bench)}");

    private static Table AgainstEmpty(Workbench bench)
    {
        (Launch executable, Launch dll) = Toolbox.EmptyProgram();
        var table = new Table("Hello-world", "Time", "Empty .NET program", "Ratio");
        Add("`karma run hello.krm`", bench.Tools.Karma("run", Hello), executable);
        Add("`dotnet hello.dll`", bench.Tools.Dll(Hello), dll);
        return table;

        void Add(string name, Launch hello, Launch empty) => table.AddComparison(
            name, Race.Run(bench.Repeats * RoundsPerRepeat, [], hello, empty with { HasOwnOutput = true }));
    }

    private static Table AgainstInterpreter(Workbench bench)
    {
        var table = new Table("Short program", "`auto`", "`interpreter`", "Ratio");
        foreach (string sample in new[] { "hello", "hanoi", "pi" })
        {
            Add(sample, Checkout.PathOf("samples", sample + ".krm"), []);
        }

        // From a thousand to ten million instructions, which spans the point where compiling begins to pay.
        Workload fib = Workload.Named("fib");
        foreach (int size in new[] { 10, 16, 20, 22, 24, 26, 28 })
        {
            Add($"fib {size}", fib.Source, fib.Input(size));
        }

        return table;

        void Add(string name, string source, byte[] input) => table.AddComparison(name, Race.Run(
            bench.Repeats * RoundsPerRepeat,
            input,
            bench.Tools.Karma("run", source),
            bench.Tools.Karma("run", source, "--engine", "interpreter")));
    }
}
