using KarmaJit.Ir;

namespace KarmaJit.Passes;

/// <summary>Drops a guard, or one side of a check, that known ranges prove.</summary>
internal static class DropChecks
{
    public static void Run(Graph graph)
    {
        var facts = new RangeFacts(graph);
        foreach (Block block in graph.Blocks)
        {
            int index = -1;
            block.Statements.RemoveAll(statement => ++index >= 0 && statement is Guard guard && Relax(guard, facts.At(guard.A, block, index)));
        }
    }

    /// <summary>Returns whether nothing is left to check.</summary>
    private static bool Relax(Guard guard, Interval known)
    {
        if (guard.Op != Op.Check || guard.Allowed.IsEmpty)
        {
            return guard.Op == Op.Guard && known.Min == 1;
        }

        // One compare checks both sides of an interval that starts at 0, and costs nothing more than one side.
        Interval allowed = guard.Allowed;
        if (allowed.Min != 0)
        {
            guard.Allowed = new Interval(known.Min >= allowed.Min ? int.MinValue : allowed.Min, known.Max <= allowed.Max ? int.MaxValue : allowed.Max);
        }

        return allowed.Contains(known);
    }
}
