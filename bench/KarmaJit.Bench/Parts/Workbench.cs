using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>The tools and the user's choices, which all the parts share.</summary>
internal sealed record Workbench(Toolbox Tools, int Repeats, double Scale, string[] Only, string? Executor)
{
    private const int MaxProbes = 8;

    public Workload[] Workloads => Workload.All.Where(workload => Includes(workload.Name)).ToArray() is [_, ..] chosen
        ? chosen
        : throw new BenchException("--only names none of " + string.Join(", ", Workload.All.Select(workload => workload.Name)));

    public bool Includes(string name) => Only.Length == 0 || Only.Contains(name);

    public int Scaled(int size) => (int)Math.Max(size * Scale, 1);

    /// <summary>A size at which a workload does about a given share of its work, however the work grows with the size.</summary>
    public int SizeFor(Workload workload, double share)
    {
        Launch twin = Toolbox.Twin(workload);
        (int low, int high) = (1, Scaled(workload.Size));
        double wanted = twin.Run(workload.Input(high)).Seconds * share;
        int size = (int)Math.Max(high * share, 1);
        for (int probe = 0; probe < MaxProbes && high - low > 1; probe++)
        {
            double ratio = twin.Run(workload.Input(size)).Seconds / wanted;
            if (ratio is > 0.6 and < 1.6)
            {
                break;
            }

            (low, high) = ratio < 1 ? (size, high) : (low, size);
            size = (low + high) / 2;
        }

        return size;
    }
}
