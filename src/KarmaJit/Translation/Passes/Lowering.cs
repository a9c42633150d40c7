using System.Numerics;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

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

        Node test = condition.Op == Op.Not ? condition.A : condition;
        Node? sign = SignOf(test);
        if (sign is not null && test != condition && !Updates(yes, no))
        {
            return Blend(test, no, yes);
        }

        Node mask = sign is null ? yes.Graph.Const(yes.Type, 0) - (yes.Type == IrType.I64 ? condition.Apply(Op.Widen) : condition)
            : yes.Type == IrType.I64 ? sign >> 63
            : (sign >> 63).Apply(Op.Low);
        mask = sign is not null && test != condition ? mask.With(Op.Xor, -1) : mask;
        bool isLess = sign is not null && condition.Op == Op.Less;
        return yes.Split(out long from) == no.Split(out long to) && from - to is 1 or -1 ? no.With(from > to ? Op.Sub : Op.Add, mask)
            : yes.Split(out _) == no.Split(out _) ? no + (mask & (from - to))
            : isLess && test.A == yes && test.B == no ? no + (mask & sign!.Apply(Op.Low))
            : isLess && test.A == no && test.B == yes ? no - (mask & sign!.Apply(Op.Low))
            : Updates(yes, no) ? no.With(yes.Op, mask & yes.B)
            : no ^ (mask & (yes ^ no));
    }

    /// <summary>
    /// An I64 that is negative just when a comparison of I32s holds. A shift makes the mask of it, where a flag has to be
    /// widened and negated. Worse, x64 puts a flag in the low byte of a register, and so waits for that register's last value.
    /// </summary>
    private static Node? SignOf(Node test) => test switch
    {
        { Op: Op.Less, A.Type: IrType.I32 } => test.A.With(Op.Order, test.B),
        { Op: Op.Equal, A.Type: IrType.I32 } => (test.A ^ test.B).Apply(Op.Widen) - 1,
        _ => null,
    };

    /// <summary>Whether a value is another one, changed by an operation for which 0 changes nothing.</summary>
    private static bool Updates(Node value, Node original) => value.Op is Op.Add or Op.Sub or Op.Or or Op.Xor && value.A == original;
}
