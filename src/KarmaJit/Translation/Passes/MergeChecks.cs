using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Makes the first check of a base strict enough for the later ones, which then go. A stricter check is always sound.
/// <code>check v in 0..99; check v in -1..98   →   check v in 0..98</code>
/// </summary>
internal static class MergeChecks
{
    // The checks of one base that a later one is tried against, the nearest first.
    private const int MaxTried = 12;

    // Bounds this close are those of two fields of one record.
    private const int MaxFieldDistance = 1024;

    public static bool Run(Graph graph)
    {
        var earlier = new List<Guard>?[graph.NodeCount];
        int merged = 0;
        foreach (Block block in graph.Blocks)
        {
            merged += block.Statements.RemoveAll(statement =>
                statement.Op == Op.Check && Merge((Guard)statement, earlier[statement.A.Id] ??= []));
        }

        return merged > 0;
    }

    private static bool Merge(Guard check, List<Guard> earlier)
    {
        for (int i = earlier.Count - 1; i >= Math.Max(0, earlier.Count - MaxTried); i--)
        {
            if (earlier[i].Block!.Dominates(check.Block!) && Absorb(earlier[i], check))
            {
                return true;
            }
        }

        earlier.Add(check);
        return false;
    }

    /// <summary>Returns whether the first check now implies the later one.</summary>
    private static bool Absorb(Guard first, Guard later)
    {
        bool hasSameCeiling = later.Ceiling is not null && later.Ceiling == first.Ceiling;
        if (first.Exit.IsRetry && !first.Graph.Assumptions.HasFailedAt(first.Exit))
        {
            Interval demand = Demand(first, later);
            if (first.Allowed.Intersect(demand) is { IsEmpty: false } both)
            {
                first.Allowed = both;
            }

            if (hasSameCeiling && demand.Max == later.Allowed.Max)
            {
                first.Reach = Math.Max(first.Reach, later.Reach);
            }
        }

        return later.Allowed.Contains(first.Allowed)
            && (later.Ceiling is null || (hasSameCeiling && first.Reach >= later.Reach));
    }

    /// <summary>What the first check can take over from the later one, and still be unlikely to fail.</summary>
    private static Interval Demand(Guard first, Guard later)
    {
        bool isCautious = first.Graph.Assumptions.IsCautious;
        if (first.Block == later.Block)
        {
            return later.Allowed;
        }

        // Across a branch the later access may never happen. A nearly empty stack lies close to the end of memory.
        if (first.IsStack && (later.IsStack || !isCautious))
        {
            return isCautious ? later.Allowed with { Max = first.Allowed.Max } : later.Allowed;
        }

        // Data seldom lies there, but it may lie at the very start, or among the code where nothing stores to it.
        bool isNeighbour = Math.Abs(first.Allowed.Max - later.Allowed.Max) <= MaxFieldDistance;
        return isNeighbour && !isCautious ? first.Allowed with { Max = later.Allowed.Max } : first.Allowed;
    }
}
