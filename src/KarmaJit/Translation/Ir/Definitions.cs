namespace KarmaJit.Translation.Ir;

/// <summary>
/// Finds the block that defines a value. For an expression, that is the first to have all its inputs.
/// </summary>
internal sealed class Definitions(Graph graph)
{
    private const int MaxDepth = 6;

    private Block?[] _known = new Block?[graph.NodeCount];

    public Block BlockOf(Node node)
    {
        if (!node.IsFloating || node.IsConst)
        {
            return node.Block ?? graph.Entry;
        }

        if (node.Id >= _known.Length)
        {
            Array.Resize(ref _known, 2 * graph.NodeCount);
        }

        if (_known[node.Id] is not { } last)
        {
            // All the inputs dominate the use, so the last in order is dominated by the others.
            last = graph.Entry;
            foreach (Node input in node.Inputs)
            {
                last = BlockOf(input) is var block && block.Index > last.Index ? block : last;
            }

            _known[node.Id] = last;
        }

        return last;
    }

    /// <summary>
    /// The value that an expression will have in a block, in terms of one edge's values. Null if it needs more than
    /// phis, or cannot safely be computed there.
    /// </summary>
    public Node? OnEdge(Node node, Block block, int edge, int depth = MaxDepth)
    {
        if (BlockOf(node).Index < block.Index)
        {
            return node;
        }

        if (!node.IsFloating || depth == 0)
        {
            return node.Op == Op.Phi && node.Block == block ? node.Inputs[edge] : null;
        }

        return graph.Substitute(node, Array.ConvertAll(node.Inputs, input => OnEdge(input, block, edge, depth - 1)));
    }
}
