namespace KarmaJit.Translation.Ir;

/// <summary>Finds the earliest block in which a value can be computed, and what it is on the way into that block.</summary>
internal sealed class Homes(Graph graph)
{
    private const int MaxDepth = 6;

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

    /// <summary>The value that an expression will have in a block, in terms of one edge's values; null if it needs more than phis.</summary>
    public Node? OnEdge(Node node, Block block, int edge, int depth = MaxDepth)
    {
        if (Of(node).Index < block.Index)
        {
            return node;
        }

        if (!node.IsFloating || depth == 0)
        {
            return node.Op == Op.Phi && node.Block == block ? node.Inputs[edge] : null;
        }

        Node?[] inputs = Array.ConvertAll(node.Inputs, input => OnEdge(input, block, edge, depth - 1));
        return Array.IndexOf(inputs, null) < 0 ? graph.Make(node.Op, inputs!) : null;
    }
}
