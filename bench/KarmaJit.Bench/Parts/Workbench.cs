using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Parts;

/// <summary>The tools and the user's choices, which all the parts share.</summary>
internal sealed record Workbench(Toolbox Tools, int Repeats, double Scale, string[] Only, string? Executor)
{
    private const int MaxProbes = 8;

    /// <summary>Another build of <c>karma</c>, to measure in the same run.</summary>
    public Toolbox? Baseline { get; init; }

    /// <summary>The first of Tiny's seeds, if the user has chosen it.</summary>
    public int? Seed { get; init; }

    public Workload[] Workloads => Chosen(Workload.All, workload => workload.Name);

    public T[] Chosen<T>(IEnumerable<T> all, Func<T, string> nameOf) =>
        all.Where(each => Includes(nameOf(each))).ToArray() is [_, ..] chosen
            ? chosen
            : throw new BenchException("--only names none of " + string.Join(", ", all.Select(nameOf)));

    public bool Includes(string name) => Only.Length == 0 || Only.Contains(name);

    public int Scaled(int size) => (int)Math.Max(size * Scale, 1);

    /// <summary>A size at which a workload does about this share of its work, however that grows with size.</summary>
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
