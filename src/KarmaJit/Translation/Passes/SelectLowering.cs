using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Rewrites each select as arithmetic on a mask, which is all ones where its condition holds.
/// <code>select(c, x + d, x)   →   x + (mask(c) &amp; d)</code>
/// </summary>
internal static class SelectLowering
{
    public static bool Run(Graph graph)
    {
        int version = graph.Version;
        foreach (Node select in graph.HasSelects ? new Liveness(graph).Nodes.FindAll(node => node.Op == Op.Select) : [])
        {
            graph.Site = select.Site;
            graph.Replace(select, select.Type == IrType.F64
                ? Blend(select.A, select.B.Apply(Op.AsBits), select.C.Apply(Op.AsBits)).Apply(Op.AsDouble)
                : Blend(select.A, select.B, select.C));
        }

        return graph.Version != version;
    }

    // The mask should choose the arm that updates the other; failing that, it should need no negation.
    private static Node Blend(Node condition, Node yes, Node no)
    {
        if (Updates(no, yes) && yes.Split(out _) != no.Split(out _))
        {
            (condition, yes, no) = (!condition, no, yes);
        }

        bool isNeedlesslyNegated = condition.Op == Op.Not && SignOf(condition.A) is not null && !Updates(yes, no);
        return isNeedlesslyNegated ? Choose(condition.A, no, yes) : Choose(condition, yes, no);
    }

    private static Node Choose(Node condition, Node yes, Node no)
    {
        Node mask = MaskOf(condition, yes.Type);
        if (yes.Split(out long from) == no.Split(out long to))
        {
            // The mask is -1, so it can be a step of one by itself.
            return from - to is 1 or -1 ? no.With(from > to ? Op.Sub : Op.Add, mask) : no + (mask & (from - to));
        }

        // For a minimum or a maximum, the difference that gave the mask is also the step.
        if (condition is { Op: Op.Less, A.Type: IrType.I32 }
            && ((condition.A == yes && condition.B == no) || (condition.A == no && condition.B == yes)))
        {
            return no.With(condition.A == yes ? Op.Add : Op.Sub, mask & SignOf(condition)!.Apply(Op.Low));
        }

        return Updates(yes, no) ? no.With(yes.Op, mask & yes.B) : no ^ (mask & (yes ^ no));
    }

    private static Node MaskOf(Node condition, IrType type)
    {
        if (SignOf(condition.Op == Op.Not ? condition.A : condition) is not { } sign)
        {
            return condition.Graph.Const(type, 0) - (type == IrType.I64 ? condition.Apply(Op.Widen) : condition);
        }

        Node mask = type == IrType.I64 ? sign >> 63 : (sign >> 63).Apply(Op.Low);
        return condition.Op == Op.Not ? ~mask : mask;
    }

    /// <summary>
    /// An I64 that is negative just when a comparison of I32s holds. A shift makes the mask of it, where a flag has to
    /// be widened and negated. Worse, x64 puts a flag in the low byte of a register, and so waits for its last value.
    /// </summary>
    private static Node? SignOf(Node test) => test switch
    {
        { Op: Op.Less, A.Type: IrType.I32 } => test.A.With(Op.Order, test.B),
        { Op: Op.LessSigned, A.Type: IrType.I32 } => test.A.Apply(Op.WidenSigned) - test.B.Apply(Op.WidenSigned),
        { Op: Op.Equal, A.Type: IrType.I32 } => (test.A ^ test.B).Apply(Op.Widen) - 1,
        _ => null,
    };

    /// <summary>Whether a value is another one, changed by an operation for which 0 changes nothing.</summary>
    private static bool Updates(Node value, Node original) =>
        value.Op is Op.Add or Op.Sub or Op.Or or Op.Xor && value.A == original;
}
