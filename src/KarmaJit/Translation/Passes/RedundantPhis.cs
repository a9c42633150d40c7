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

    private readonly List<Block> _joins;

    // Few nodes are phis, and this runs after every pass. So each has a slot, from 1 on, in the arrays below.
    private readonly int[] _slots;
    private readonly Sum[] _values;

    // The most that a loop's phi can still be, once its back edges have shown that it does change.
    private readonly Sum[] _conceded;

    // For each phi, the values that reach it, and what that makes of it.
    private readonly Sum[]?[] _inputs;
    private readonly Sum[] _results;

    private RedundantPhis(Graph graph)
    {
        _joins = graph.Blocks.FindAll(block => block.Phis.Count > 0);
        _slots = new int[graph.NodeCount];
        int count = 1;
        foreach (Block block in _joins)
        {
            foreach (Node phi in block.Phis)
            {
                _slots[phi.Id] = count++;
            }
        }

        _values = new Sum[count];
        _conceded = new Sum[count];
        _inputs = new Sum[count][];
        _results = new Sum[count];
    }

    /// <summary>Returns whether it replaced any.</summary>
    public static bool Remove(Graph graph)
    {
        if (!BringUpToDate(graph))
        {
            return false;
        }

        var pass = new RedundantPhis(graph);
        pass.Solve();

        int version = graph.Version;
        foreach (Block block in pass._joins)
        {
            foreach (Node phi in block.Phis)
            {
                if (pass._values[pass.SlotOf(phi)] is { Base: { } origin, Offset: long offset } && origin != phi)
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

        loops.ForEach(block => block.Phis.ForEach(phi => _conceded[SlotOf(phi)] = new Sum(phi, 0)));
        _joins.ForEach(Assume);
    }

    private void Assume(Block block)
    {
        Evaluate(block, withBackEdges: false);
        foreach (Node phi in block.Phis)
        {
            _values[SlotOf(phi)] = _conceded[SlotOf(phi)].Base is null ? _results[SlotOf(phi)] : _conceded[SlotOf(phi)];
        }
    }

    private bool Refute(Block block)
    {
        Evaluate(block, withBackEdges: true);
        bool refuted = false;
        foreach (Node phi in block.Phis)
        {
            Sum result = _results[SlotOf(phi)];
            refuted |= !result.Is(_values[SlotOf(phi)]);
            _conceded[SlotOf(phi)] = result.Base!.Block == block ? result : default;
        }

        return refuted;
    }

    /// <summary>Works out what each of a block's phis is, if the other phis are what is assumed of them.</summary>
    private void Evaluate(Block block, bool withBackEdges)
    {
        foreach (Node phi in block.Phis)
        {
            Sum[] inputs = _inputs[SlotOf(phi)] ??= new Sum[phi.Inputs.Length];
            int edges = 0;
            for (int edge = 0; edge < phi.Inputs.Length; edge++)
            {
                if (withBackEdges || block.Predecessors[edge].Index < block.Index)
                {
                    inputs[edges++] = ValueOf(phi.Inputs[edge]);
                }
            }

            _results[SlotOf(phi)] = ResultOf(phi, edges);
        }
    }

    private Sum ResultOf(Node phi, int edges)
    {
        Node? conceded = _conceded[SlotOf(phi)].Base;
        Sum[] inputs = _inputs[SlotOf(phi)]!;
        if (conceded is null && AreAlike(inputs, edges))
        {
            return inputs[0];
        }

        foreach (Node earlier in phi.Block!.Phis)
        {
            if (earlier == phi)
            {
                break;
            }

            // Phis that have been told apart stay apart.
            Sum[] others = _inputs[SlotOf(earlier)]!;
            if (_results[SlotOf(earlier)].Base == earlier && _conceded[SlotOf(earlier)].Base == conceded
                && KeepDistance(others, inputs, edges))
            {
                return new Sum(earlier, inputs[0].Offset - others[0].Offset);
            }
        }

        return new Sum(phi, 0);
    }

    private static bool AreAlike(Sum[] inputs, int edges)
    {
        for (int edge = 1; edge < edges; edge++)
        {
            if (!inputs[edge].Is(inputs[0]))
            {
                return false;
            }
        }

        return true;
    }

    private static bool KeepDistance(Sum[] from, Sum[] to, int edges)
    {
        long distance = to[0].Offset - from[0].Offset;
        for (int edge = 0; edge < edges; edge++)
        {
            if (!to[edge].Is(new Sum(from[edge].Base, from[edge].Offset + distance)))
            {
                return false;
            }
        }

        return true;
    }

    private int SlotOf(Node phi) => _slots[phi.Id];

    private Sum ValueOf(Node input)
    {
        long offset = 0;
        Node origin = input.Type == IrType.F64 ? input : input.Split(out offset);
        Sum known = origin.Op == Op.Phi ? _values[SlotOf(origin)] : default;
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
