using System.Numerics;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Rewrites each address as a native index and a displacement, which is what the emitter takes.
/// <code>i32[v + 3]   →   i32[widen(v)] at 3</code>
/// </summary>
internal static class AddressLowering
{
    public static bool Run(Graph graph)
    {
        var facts = new RangeFacts(graph);
        foreach (Block block in graph.Blocks)
        {
            for (int i = 0; i < block.Statements.Count; i++)
            {
                if (block.Statements[i] is Access access)
                {
                    Lower(access, facts, block, i);
                }

                foreach (Access delayed in (block.Statements[i] as Guard)?.Exit.Stores ?? [])
                {
                    Lower(delayed, facts, block, i);
                }
            }

            // Facts know their places by index, so go backwards.
            for (int i = block.Statements.Count - 1; i >= 0; i--)
            {
                if (block.Statements[i] is Guard { Op: Op.Check } check)
                {
                    LowerCeiling(check, facts, i);
                }
            }
        }

        return true;
    }

    /// <summary>
    /// One unsigned comparison does for a check and its ceiling, if the ceiling lies inside its bounds.
    /// </summary>
    private static void LowerCeiling(Guard check, RangeFacts facts, int index)
    {
        if (check.Ceiling is not { } ceiling)
        {
            return;
        }

        Graph graph = check.Graph;
        graph.Site = check.Site;
        Block block = check.Block!;
        Interval allowed = check.Allowed;
        Interval limits = facts.At(ceiling, block, index).Shift(-check.Reach);
        bool isOne = !allowed.IsEmpty && new Interval(allowed.Min, allowed.Max + 1).Contains(limits);
        Node isBelow = isOne
            ? (check.A - allowed.Min).With(Op.Less, ceiling - (check.Reach + allowed.Min))
            : (check.A + check.Reach).With(Op.LessSigned, ceiling);
        block.Statements.Insert(index + 1, new Guard(graph, Op.Guard, isBelow, check.Exit) { Block = block });
        check.Inputs = [check.A];
        if (isOne)
        {
            block.Statements.RemoveAt(index);
        }
    }

    private static void Lower(Access access, RangeFacts facts, Block block, int index)
    {
        Graph graph = access.Graph;
        graph.Site = access.Site;
        Node origin = access.A.Split(out long offset);
        Interval range = origin.Range.IsNatural && !access.IsSpeculative
            ? origin.Range
            : facts.At(origin, block, index);

        // The marks that follow memory are as many as its cells, so a load may overshoot this far.
        var readable = new Interval(0, graph.Layout.Cells + (graph.Layout.Cells >> graph.Layout.CellShift));
        if (access.IsSpeculative && !readable.Contains(range.Shift(offset)))
        {
            access.Inputs[0] = (access.A & (BitOperations.RoundUpToPowerOf2(graph.Layout.Cells) - 1)).Apply(Op.Widen);
            return;
        }

        // The sum is inside memory, so the base is at worst slightly negative.
        access.Inputs[0] = origin.Apply(range.IsNatural ? Op.Widen : Op.WidenSigned);
        access.Displacement = offset;
    }
}
