using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Replaces a phi that always equals one value, or another phi, plus a constant. It assumes the best of every loop and
/// gives up only what the back edges refute, so it sees that a stack pointer comes back to where it was.
/// <code>p = phi(s, q + 1); q = phi(p - 1, p - 1)   →   p = s; q = s - 1</code>
/// </summary>
internal sealed class RedundantPhis
{
    // A refutation may cross just one loop in a round. After so many, only what is plain without assumptions is used.
    private const int MaxRounds = 16;

    private readonly List<Block> _joins = [];
    private readonly Sum[] _values;

    // The most that a loop's phi can still be, once its back edges have shown that it does change.
    private readonly Sum[] _conceded;

    // The inputs of one block's phis, phi by phi, and what each phi is.
    private Sum[] _inputs = [];
    private Sum[] _results = [];

    private RedundantPhis(Graph graph) => (_values, _conceded) = (new Sum[graph.NodeCount], new Sum[graph.NodeCount]);

    /// <summary>Returns whether it replaced any.</summary>
    public static bool Remove(Graph graph)
    {
        if (!BringUpToDate(graph))
        {
            return false;
        }

        var pass = new RedundantPhis(graph);
        pass._joins.AddRange(graph.Blocks.FindAll(block => block.Phis.Count > 0));
        pass.Solve();

        int version = graph.Version;
        foreach (Block block in pass._joins)
        {
            foreach (Node phi in block.Phis)
            {
                if (pass._values[phi.Id] is { Base: { } origin, Offset: long offset } && origin != phi)
                {
                    graph.Replace(phi, offset == 0 ? origin : origin + offset);
                }
            }
        }

        return graph.Version != version;
    }

    /// <summary>Resolves the inputs of the phis, and returns whether there are any.</summary>
    private static bool BringUpToDate(Graph graph)
    {
        bool any = false;
        foreach (Block block in graph.Blocks)
        {
            if (block.Phis.Count == 0)
            {
                continue;
            }

            block.Phis.RemoveAll(phi => phi.Replacement is not null);
            foreach (Node phi in block.Phis)
            {
                graph.ResolveAll(phi.Inputs);
                any = true;
            }
        }

        return any;
    }

    private void Solve()
    {
        List<Block> loops = _joins.FindAll(block => block.Predecessors.Exists(from => from.Index >= block.Index));
        for (int round = 0; round < MaxRounds; round++)
        {
            _joins.ForEach(Assume);
            if (loops.FindAll(Refute).Count == 0)
            {
                return;
            }
        }

        loops.ForEach(block => block.Phis.ForEach(phi => _conceded[phi.Id] = new Sum(phi, 0)));
        _joins.ForEach(Assume);
    }

    private void Assume(Block block)
    {
        Evaluate(block, withBackEdges: false);
        for (int i = 0; i < block.Phis.Count; i++)
        {
            int id = block.Phis[i].Id;
            _values[id] = _conceded[id].Base is null ? _results[i] : _conceded[id];
        }
    }

    private bool Refute(Block block)
    {
        Evaluate(block, withBackEdges: true);
        bool refuted = false;
        for (int i = 0; i < block.Phis.Count; i++)
        {
            int id = block.Phis[i].Id;
            refuted |= !_results[i].Is(_values[id]);
            _conceded[id] = _results[i].Base!.Block == block ? _results[i] : default;
        }

        return refuted;
    }

    /// <summary>Works out what each of a block's phis is, if the other phis are what is assumed of them.</summary>
    private void Evaluate(Block block, bool withBackEdges)
    {
        int size = block.Phis.Count * block.Predecessors.Count;
        if (_inputs.Length < size)
        {
            (_inputs, _results) = (new Sum[2 * size], new Sum[2 * size]);
        }

        int edges = 0;
        for (int i = 0, next = 0; i < block.Phis.Count; i++)
        {
            Node phi = block.Phis[i];
            for (int edge = 0; edge < phi.Inputs.Length; edge++)
            {
                if (withBackEdges || block.Predecessors[edge].Index < block.Index)
                {
                    _inputs[next++] = ValueOf(phi.Inputs[edge]);
                }
            }

            edges = i == 0 ? next : edges;
            _results[i] = ResultOf(block.Phis, i, edges);
        }
    }

    private Sum ResultOf(List<Node> phis, int index, int edges)
    {
        Node? conceded = _conceded[phis[index].Id].Base;
        int own = index * edges;
        int same = 1;
        while (same < edges && _inputs[own + same].Is(_inputs[own]))
        {
            same++;
        }

        if (conceded is null && same == edges)
        {
            return _inputs[own];
        }

        for (int other = 0; other < index; other++)
        {
            // Phis that have been told apart stay apart.
            if (_inputs[other * edges].Base == _inputs[own].Base && _results[other].Base == phis[other]
                && _conceded[phis[other].Id].Base == conceded && KeepDistance(other * edges, own, edges))
            {
                return new Sum(phis[other], _inputs[own].Offset - _inputs[other * edges].Offset);
            }
        }

        return new Sum(phis[index], 0);
    }

    private bool KeepDistance(int from, int to, int edges)
    {
        long distance = _inputs[to].Offset - _inputs[from].Offset;
        for (int edge = 0; edge < edges; edge++)
        {
            if (!_inputs[to + edge].Is(new Sum(_inputs[from + edge].Base, _inputs[from + edge].Offset + distance)))
            {
                return false;
            }
        }

        return true;
    }

    private Sum ValueOf(Node input)
    {
        long offset = 0;
        Node origin = input.Type == IrType.F64 ? input : input.Split(out offset);
        Sum known = origin.Op == Op.Phi ? _values[origin.Id] : default;
        return new Sum(known.Base ?? origin, known.Offset + offset);
    }

    /// <summary>A value plus a constant; with no base, nothing is known.</summary>
    private readonly struct Sum(Node? origin, long offset)
    {
        public Node? Base { get; } = origin;

        public long Offset { get; } = offset;

        public bool Is(Sum other) => Base == other.Base && Offset == other.Offset;
    }
}
