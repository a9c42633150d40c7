using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Replaces a phi that always equals one value, or another phi, plus a constant. It assumes the best of every loop and
/// gives up only what the back edges refute, so it sees that a stack pointer comes back to where it was.
/// </summary>
internal sealed class RedundantPhis
{
    private readonly Graph _graph;
    private readonly List<Block> _joins;
    private readonly Sum?[] _values;

    // The most that a loop's phi can still be, once its back edges have shown that it does change.
    private readonly Sum?[] _conceded;

    private RedundantPhis(Graph graph, List<Block> joins) =>
        (_graph, _joins, _values, _conceded) = (graph, joins, new Sum?[graph.NodeCount], new Sum?[graph.NodeCount]);

    /// <summary>Returns whether it replaced any.</summary>
    public static bool Remove(Graph graph)
    {
        graph.Blocks.ForEach(block => block.Phis.RemoveAll(phi => phi.Replacement is not null));
        List<Block> joins = graph.Blocks.FindAll(block => block.Phis.Count > 0);
        joins.ForEach(block => block.Phis.ForEach(phi => phi.Inputs = Array.ConvertAll(phi.Inputs, graph.Resolve)));
        return new RedundantPhis(graph, joins).Run();
    }

    private static long? Distance(Sum?[] from, Sum?[] to)
    {
        long? distance = null;
        for (int i = 0; i < from.Length; i++)
        {
            if (from[i] is { } a && to[i] is { } b && (a.Base != b.Base || (distance ??= b.Offset - a.Offset) != b.Offset - a.Offset))
            {
                return null;
            }
        }

        return distance;
    }

    private bool Run()
    {
        List<Block> loops = _joins.FindAll(block => block.Predecessors.Exists(from => from.Index >= block.Index));
        do
        {
            _joins.ForEach(Assume);
        }
        while (loops.FindAll(Refute).Count > 0);

        int version = _graph.Version;
        foreach (Block block in _joins)
        {
            foreach (Node phi in block.Phis.FindAll(phi => _values[phi.Id]!.Base != phi))
            {
                (Node origin, long offset) = _values[phi.Id]!;
                _graph.Replace(phi, offset == 0 ? origin : origin + offset);
            }
        }

        return _graph.Version != version;
    }

    private void Assume(Block block)
    {
        List<Sum> values = Evaluate(block, withBackEdges: false);
        for (int i = 0; i < values.Count; i++)
        {
            _values[block.Phis[i].Id] = _conceded[block.Phis[i].Id] ?? values[i];
        }
    }

    private bool Refute(Block block)
    {
        List<Sum> values = Evaluate(block, withBackEdges: true);
        bool refuted = false;
        for (int i = 0; i < values.Count; i++)
        {
            Node phi = block.Phis[i];
            refuted |= values[i] != _values[phi.Id];
            _conceded[phi.Id] = values[i].Base.Block == block ? values[i] : null;
        }

        return refuted;
    }

    /// <summary>What each of a block's phis is, if the other phis are what is assumed of them.</summary>
    private List<Sum> Evaluate(Block block, bool withBackEdges)
    {
        var inputs = new List<Sum?[]>();
        var values = new List<Sum>();
        foreach (Node phi in block.Phis)
        {
            var own = new Sum?[phi.Inputs.Length];
            for (int edge = 0; edge < own.Length; edge++)
            {
                own[edge] = withBackEdges || block.Predecessors[edge].Index < block.Index ? ValueOf(phi.Inputs[edge]) : null;
            }

            Sum first = Array.Find(own, input => input is not null)!;
            Sum? conceded = _conceded[phi.Id];
            Sum? value = conceded is null && Array.TrueForAll(own, input => input is null || input == first) ? first : null;
            for (int other = 0; value is null && other < values.Count; other++)
            {
                // Phis that have been told apart stay apart, which is why this ends.
                bool mayFollow = values[other].Base == block.Phis[other] && _conceded[block.Phis[other].Id]?.Base == conceded?.Base;
                value = mayFollow && Distance(inputs[other], own) is { } distance ? new Sum(block.Phis[other], distance) : null;
            }

            inputs.Add(own);
            values.Add(value ?? new Sum(phi, 0));
        }

        return values;
    }

    private Sum ValueOf(Node input)
    {
        long offset = 0;
        Node origin = input.Type == IrType.F64 ? input : input.Split(out offset);
        Sum? known = origin.Op == Op.Phi ? _values[origin.Id] : null;
        return known is null ? new Sum(origin, offset) : offset == 0 ? known : new Sum(known.Base, known.Offset + offset);
    }

    private sealed record Sum(Node Base, long Offset);
}
