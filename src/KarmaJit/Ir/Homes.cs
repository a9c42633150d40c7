namespace KarmaJit.Ir;

/// <summary>Finds the earliest block in which a value can be computed.</summary>
internal sealed class Homes(Graph graph)
{
    private readonly Dictionary<Node, Block> _known = [];

    public Block Of(Node node)
    {
        if (!node.IsFloating || node.IsConst)
        {
            return node.Block ?? graph.Entry;
        }

        if (!_known.TryGetValue(node, out Block? home))
        {
            // All the inputs dominate the use, so the last in order is dominated by the others.
            home = graph.Entry;
            foreach (Node input in node.Inputs)
            {
                home = Of(input) is var block && block.Index > home.Index ? block : home;
            }

            _known[node] = home;
        }

        return home;
    }
}
