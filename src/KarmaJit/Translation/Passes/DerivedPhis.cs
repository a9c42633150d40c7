using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Replaces a phi by an operation on another phi, where that gives its input on every edge. A loop then stops carrying
/// the flags of its last test, which an exit can work out from the counter.
/// <code>b1(i, f) from b1(0, order(0, n)) and b1(j, order(j, n))   →   b1(i) with f = order(i, n)</code>
/// </summary>
internal static class DerivedPhis
{
    public static bool Run(Graph graph)
    {
        int version = graph.Version;
        var definitions = new Definitions(graph);
        foreach (Block block in graph.Blocks)
        {
            foreach (Node phi in block.Phis)
            {
                if (phi.Inputs[^1] is { Op: Op.Order or Op.Shr or Op.Xor } last
                    && IsKnownBefore(last.B, block) && SourceOf(phi, last) is { } source)
                {
                    graph.Site = last.Site;
                    graph.Replace(phi, source.With(last.Op, last.B));
                }
            }
        }

        return graph.Version != version;

        bool IsKnownBefore(Node node, Block block) =>
            !node.MayThrow && definitions.BlockOf(node) is var first && first != block && first.Dominates(block);
    }

    private static Node? SourceOf(Node phi, Node last)
    {
        Node? source = phi.Block!.Phis.Find(other => other.Inputs[^1] == last.A && other.Replacement is null);
        for (int edge = 0; source is not null && edge < phi.Inputs.Length; edge++)
        {
            source = source != phi && source.Inputs[edge].With(last.Op, last.B) == phi.Inputs[edge] ? source : null;
        }

        return source;
    }
}
