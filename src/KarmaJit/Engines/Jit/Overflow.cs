using KarmaJit.Translation.Planning;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// A plan that proved too large for RyuJIT. The loops of a nest have nearly the same plan, and finding that out again
/// for each would take longer than compiling them.
/// </summary>
internal sealed class Overflow
{
    private const int MinSharedPercent = 90;

    private readonly HashSet<int> _blocks;

    public Overflow(RegionPlan plan, int maxSize) => (_blocks, MaxSize) = (BlocksOf(plan), maxSize);

    /// <summary>The size to which it was cut.</summary>
    public int MaxSize { get; }

    public bool IsRepeatedBy(RegionPlan plan)
    {
        HashSet<int> shared = BlocksOf(plan);
        shared.IntersectWith(_blocks);
        return plan.Size > MaxSize && 100 * shared.Count >= MinSharedPercent * _blocks.Count;
    }

    private static HashSet<int> BlocksOf(RegionPlan plan)
    {
        HashSet<int> starts = [];
        plan.Blocks.ForEach(block => starts.Add((int)block.Start));
        return starts;
    }
}
