using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Drops a guard, or one side of a check, that the ranges known at its place prove.
/// <code>if i &lt; 100 { check i in 0..999; i32[i] }   →   if i &lt; 100 { i32[i] }</code>
/// </summary>
internal static class DropChecks
{
    public static bool Run(Graph graph) => Drop(graph, relax: true);

    /// <summary>
    /// Drops only whole checks. To drop one side hides a range, which counting a loop may still need.
    /// </summary>
    public static bool RunBeforeCounting(Graph graph) => graph.HasLoops && Drop(graph, relax: false);

    /// <summary>
    /// Where the guest's own tests bound an address, asks instead that the stack be above that bound. Such checks merge
    /// into the stack's one. Our own checks say nothing of where an array ends, so they do not count.
    /// </summary>
    public static bool DropCeilings(Graph graph)
    {
        bool changed = false;
        RangeFacts? facts = null;
        foreach (Block block in graph.HasZones ? graph.Blocks : [])
        {
            for (int i = block.Statements.Count - 1; i >= 0; i--)
            {
                if (block.Statements[i] is not Guard { Ceiling: { } ceiling } check)
                {
                    continue;
                }

                facts ??= new RangeFacts(graph, countsChecks: false);
                long highest = facts.At(check.A, block, i).Max;
                if (highest < check.Allowed.Max && highest >= check.Allowed.Min)
                {
                    check.Inputs = [check.A];
                    Guard above = check.CopyFor(ceiling, check.Exit);
                    above.Allowed = new Interval(highest + check.Reach + 1, int.MaxValue);
                    above.IsStack = true;
                    above.Block = block;
                    block.Statements.Insert(i, above);
                    changed = true;
                }
            }
        }

        return changed;
    }

    private static bool Drop(Graph graph, bool relax)
    {
        bool changed = false;
        var facts = new RangeFacts(graph);
        foreach (Block block in graph.Blocks)
        {
            // Facts know their places by index, so go backwards.
            for (int i = block.Statements.Count - 1; i >= 0; i--)
            {
                if (block.Statements[i] is Guard guard && IsProved(guard, facts.At(guard.A, block, i), relax))
                {
                    block.Statements.RemoveAt(i);
                    changed = true;
                }
            }
        }

        return changed;
    }

    private static bool IsProved(Guard guard, Interval known, bool relax)
    {
        if (guard.Op != Op.Check || guard.Allowed.IsEmpty || guard.Ceiling is not null)
        {
            return guard.Op == Op.Guard && known.Min == 1;
        }

        // One compare checks both sides of an interval that starts at 0, and costs nothing more than one side.
        Interval allowed = guard.Allowed;
        if (relax && allowed.Min != 0)
        {
            guard.Allowed = new Interval(
                known.Min >= allowed.Min ? int.MinValue : allowed.Min,
                known.Max <= allowed.Max ? int.MaxValue : allowed.Max);
        }

        return allowed.Contains(known);
    }
}
