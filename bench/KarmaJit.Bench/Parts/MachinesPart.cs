using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;
using KarmaJit.Machines;

namespace KarmaJit.Bench.Parts;

/// <summary>
/// The other machines' workloads, which read nothing and have their output beside them: the interpreter against the
/// JIT.
/// </summary>
internal sealed class MachinesPart() : Part("machines")
{
    private const string Recorded = ".out";

    public override Section Measure(Workbench bench)
    {
        var table = new Table("Workload", "Interpreter", "JIT", "Speed-up");
        foreach (string machine in GuestRegistry.Names.Skip(1))
        {
            string folder = Checkout.PathOf("bench", "workloads", machine);
            foreach (string source in Directory.GetFiles(folder).Order(StringComparer.Ordinal))
            {
                if (Path.GetExtension(source) != Recorded && bench.Includes(Path.GetFileNameWithoutExtension(source)))
                {
                    table.AddComparison($"{machine}: {Path.GetFileName(source)}", Run(bench, machine, source));
                }
            }
        }

        return new Section(table.ToString());
    }

    private static Measurement[] Run(Workbench bench, string machine, string source)
    {
        Launch run = bench.Tools.Karma("run", source, "--machine", machine);
        Measurement[] results = Race.Run(
            bench.Repeats, [], run with { Arguments = [.. run.Arguments, "--engine", "interpreter"] }, run);
        string expected = File.ReadAllLines(Path.ChangeExtension(source, Recorded))[^1].TrimEnd();
        return results[0].LastLine == expected
            ? results
            : throw new BenchException($"{source} printed {results[0].LastLine}, not {expected}");
    }
}
