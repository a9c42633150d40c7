using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>Makes the first check of a base strict enough for the later ones, which then go. A stricter check is always sound.</summary>
internal static class MergeChecks
{
    /// <param name="graph">The graph.</param>
    /// <param name="cautious">Whether to avoid anything that could fail though the guest would not have.</param>
    public static void Run(Graph graph, bool cautious)
    {
        var earlier = new Dictionary<Node, List<Guard>>();
        foreach (Block block in graph.Blocks)
        {
            block.Statements.RemoveAll(statement =>
            {
                if (statement is not Guard { Op: Op.Check } check)
                {
                    return false;
                }

                List<Guard> others = earlier.TryGetValue(check.A, out List<Guard>? known) ? known : earlier[check.A] = [];
                bool absorbed = others.Exists(other => other.Block!.Dominates(block) && Absorb(other, check, cautious));
                if (!absorbed)
                {
                    others.Add(check);
                }

                return absorbed;
            });
        }
    }

    /// <summary>Returns whether the first check now implies the later one.</summary>
    private static bool Absorb(Guard first, Guard later, bool cautious)
    {
        // Across a branch the later access may never happen, and its pointer may be null. A stack pointer is not, though
        // a nearly empty stack lies close to the end of memory.
        Interval demand = first.Block == later.Block ? later.Allowed
            : !first.IsStack || !later.IsStack ? first.Allowed
            : cautious ? later.Allowed with { Max = first.Allowed.Max }
            : later.Allowed;
        if (first.Allowed.Intersect(demand) is { IsEmpty: false } both)
        {
            first.Allowed = both;
        }

        return later.Allowed.Contains(first.Allowed);
    }
}
