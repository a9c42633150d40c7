using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Makes a 64-bit division cheaper, where the ranges of its operands allow: a multiplication if the divisor is a word
/// that the loop does not change, 32 bits wide if both are words, and one division for quotient and remainder.
/// <code>
/// widen(a) / widen(b)            →   widen(a / b)
/// loop { widen(a) / widen(b) }   →   r = -1 / widen(b); loop { mulhigh(widen(a) + 1, r) }
/// </code>
/// RyuJIT deals with constant divisors itself.
/// </summary>
internal static class Divisions
{
    private static Interval Word => new(0, uint.MaxValue);

    public static bool Run(Graph graph)
    {
        if (!graph.HasDivisions)
        {
            return false;
        }

        int version = graph.Version;
        var liveness = new Liveness(graph);
        var definitions = new Definitions(graph);
        foreach (Node node in liveness.Nodes)
        {
            if (node is not { Op: Op.Div or Op.Rem, Type: IrType.I64 } || !liveness.IsNeededInside(node))
            {
                continue;
            }

            graph.Site = node.Site;
            bool isInvariant = !node.B.IsConst && Word.Contains(node.B.Range)
                && definitions.BlockOf(node.A).Loop is { } loop && !loop.Contains(definitions.BlockOf(node.B));
            Node result = isInvariant ? ByReciprocal(node) : Narrowed(node, liveness);
            if (result != node)
            {
                graph.Replace(node, result);
            }
        }

        return graph.Version != version;
    }

    private static Node Narrowed(Node node, Liveness liveness)
    {
        bool narrow = Word.Contains(node.A.Range) && Word.Contains(node.B.Range);
        (Node dividend, Node divisor) = narrow ? (node.A.Apply(Op.Low), node.B.Apply(Op.Low)) : (node.A, node.B);
        Node result = node.Op == Op.Rem && liveness.IsNeededInside(node.A.With(Op.Div, node.B))
            ? dividend - (dividend.With(Op.Div, divisor) * divisor)
            : dividend.With(node.Op, divisor);
        return narrow ? result.Apply(Op.Widen) : result;
    }

    private static Node ByReciprocal(Node node)
    {
        // The reciprocal is computed before the loop, ahead of the guard against zero, so zero stands for 2^32.
        (Node dividend, Node divisor) = (node.A, node.B);
        Node neverZero = (divisor.Apply(Op.Low) - 1).Apply(Op.Widen) + 1;
        Node reciprocal = node.Graph.Const(IrType.I64, -1).With(Op.Div, neverZero);
        if (Word.Contains(dividend.Range))
        {
            // The reciprocal is a little too small, and for a word one more in the dividend makes up for exactly that.
            Node quotient = (dividend + 1).With(Op.MulHigh, reciprocal);
            return node.Op == Op.Div ? quotient : dividend - (quotient * divisor);
        }

        // The estimate is right or one too small. The excess is negative in the first case.
        Node estimate = dividend.With(Op.MulHigh, reciprocal);
        Node excess = dividend - divisor - (estimate * divisor);
        return node.Op == Op.Div ? estimate + 1 + (excess >> 63) : excess + (divisor & (excess >> 63));
    }
}
