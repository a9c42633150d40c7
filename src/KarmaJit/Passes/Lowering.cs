using System.Numerics;
using KarmaJit.Ir;

namespace KarmaJit.Passes;

/// <summary>Rewrites selects as masks and addresses as native indices, which is what the emitter takes. It comes last.</summary>
internal static class Lowering
{
    public static void Run(Graph graph)
    {
        var facts = new RangeFacts(graph);
        foreach (Block block in graph.Blocks)
        {
            for (int i = 0; i < block.Statements.Count; i++)
            {
                Access[] accesses = block.Statements[i] switch { Access access => [access], Guard guard => guard.Exit.Stores, _ => [] };
                foreach (Access access in accesses)
                {
                    LowerAddress(graph, access, facts.At(access.A.Split(out _), block, i));
                }
            }
        }

        int version = graph.Version;
        foreach (Node select in new Liveness(graph).Nodes.FindAll(node => node.Op == Op.Select))
        {
            graph.Site = select.Site;
            graph.Replace(select, select.Type == IrType.F64
                ? Blend(select.A, select.B.Apply(Op.AsBits), select.C.Apply(Op.AsBits)).Apply(Op.AsDouble)
                : Blend(select.A, select.B, select.C));
        }

        if (graph.Version != version)
        {
            Simplifier.Run(graph);
        }
    }

    private static void LowerAddress(Graph graph, Access access, Interval baseRange)
    {
        graph.Site = access.Site;
        Node origin = access.A.Split(out long offset);
        if (access.IsSpeculative && !new Interval(0, Readable(graph)).Contains(baseRange.Shift(offset)))
        {
            access.Inputs[0] = (access.A & Mask(graph)).Apply(Op.Widen);
            return;
        }

        // The sum is inside memory, so the base is at worst slightly negative, and the offset can move into the instruction.
        access.Inputs[0] = origin.Apply(baseRange.IsNatural ? Op.Widen : Op.WidenSigned);
        access.Displacement = offset;
    }

    // The marks that follow memory are as many as its cells, so a load that overshoots this far is still in the machine's block.
    private static long Readable(Graph graph) => graph.Layout.Cells + (graph.Layout.Cells >> graph.Layout.CellShift);

    private static uint Mask(Graph graph) => BitOperations.RoundUpToPowerOf2(graph.Layout.Cells) - 1;

    private static Node Blend(Node condition, Node yes, Node no)
    {
        if (Updates(no, yes) && yes.Split(out _) != no.Split(out _))
        {
            (condition, yes, no) = (!condition, no, yes);
        }

        Node one = yes.Type == IrType.I64 ? condition.Apply(Op.Widen) : condition;
        Node test = condition.Op == Op.Not ? condition.A : condition;
        bool compares = test is { Op: Op.Less, A.Type: IrType.I32 };
        if (compares && test != condition && !Updates(yes, no))
        {
            return Blend(test, no, yes);
        }

        // The sign of a wide difference gives the mask in two cycles, where a flag that is widened and negated takes four.
        Node? difference = compares && test == condition ? test.A.With(Op.Order, test.B) : null;
        Node mask = difference is null ? yes.Graph.Const(yes.Type, 0) - one
            : yes.Type == IrType.I64 ? difference >> 63
            : (difference >> 63).Apply(Op.Low);
        return yes.Split(out long from) == no.Split(out long to) && from - to is 1 or -1 ? no.With(from > to ? Op.Add : Op.Sub, one)
            : yes.Split(out _) == no.Split(out _) ? no + (mask & (from - to))
            : difference is not null && test.A == yes && test.B == no ? no + (mask & difference.Apply(Op.Low))
            : difference is not null && test.A == no && test.B == yes ? no - (mask & difference.Apply(Op.Low))
            : Updates(yes, no) ? no.With(yes.Op, mask & yes.B)
            : no ^ (mask & (yes ^ no));
    }

    /// <summary>Whether a value is another one, changed by an operation for which 0 changes nothing.</summary>
    private static bool Updates(Node value, Node original) => value.Op is Op.Add or Op.Sub or Op.Or or Op.Xor && value.A == original;
}
