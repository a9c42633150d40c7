using KarmaJit.Ir;

namespace KarmaJit.Passes;

/// <summary>
/// Divides in 32 bits where both operands fit, and takes a remainder from the quotient where that is needed as well.
/// RyuJIT turns a division by a constant into a multiplication by itself.
/// </summary>
internal static class Divisions
{
    private static Interval Word => new(0, uint.MaxValue);

    public static void Run(Graph graph)
    {
        var liveness = new Liveness(graph);
        foreach (Node node in liveness.Nodes)
        {
            if (node.Op is not (Op.Div or Op.Rem) || node.Type != IrType.I64)
            {
                continue;
            }

            graph.Site = node.Site;
            bool narrow = Word.Contains(node.A.Range) && Word.Contains(node.B.Range);
            (Node dividend, Node divisor) = narrow ? (node.A.Apply(Op.Low), node.B.Apply(Op.Low)) : (node.A, node.B);
            Node result = node.Op == Op.Rem && liveness.IsHot(node.A.With(Op.Div, node.B))
                ? dividend - (dividend.With(Op.Div, divisor) * divisor)
                : dividend.With(node.Op, divisor);
            if (result != node)
            {
                graph.Replace(node, narrow ? result.Apply(Op.Widen) : result);
            }
        }
    }
}
