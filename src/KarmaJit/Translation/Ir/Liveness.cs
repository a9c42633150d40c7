namespace KarmaJit.Translation.Ir;

/// <summary>Which values a graph needs, and which of them only its exits do.</summary>
internal sealed class Liveness
{
    private const byte Cold = 1;
    private const byte Hot = 2;

    private readonly byte[] _need;
    private readonly bool[] _saved;
    private readonly Stack<Node> _pending = new();
    private readonly Stack<Node> _pendingHot = new();

    public Liveness(Graph graph)
    {
        _need = new byte[graph.NodeCount];
        _saved = FindSavedPhis(graph);
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements)
            {
                if (statement.Op is not (Op.Read or Op.Load))
                {
                    Mark(statement, Hot);
                }

                if (statement is Guard guard)
                {
                    Mark(guard.Exit, guard.Op == Op.CallGuest ? Hot : Cold);
                }
            }

            Mark(block.Operand, Hot);
            if (block.Terminator == Terminator.Exit)
            {
                Mark(block.Departure!, Cold);
            }
        }

        while (_pendingHot.TryPop(out Node? node))
        {
            Mark(node, Hot);
        }
    }

    /// <summary>Every expression, phi and statement that is needed.</summary>
    public List<Node> Nodes { get; } = [];

    public bool IsLive(Node node) => node.Id < _need.Length && _need[node.Id] != 0;

    /// <summary>Whether a value is needed even if control stays in the region.</summary>
    public bool IsHot(Node node) => node.Id < _need.Length && _need[node.Id] == Hot;

    /// <summary>The value that an exit must write to a variable, or null if the machine's state holds it already.</summary>
    public Node? Unsaved(Snapshot snapshot, int variable) =>
        snapshot.Values[variable] is { } value && !IsSaved(value, variable, _saved) ? value : null;

    // The state changes only at calls to other regions, and after one every variable is read anew.
    private static bool IsSaved(Node value, long variable, bool[] savedPhis) =>
        value.Value == variable && (value.Op == Op.Read || (value.Op == Op.Phi && savedPhis[value.Id]));

    private static bool[] FindSavedPhis(Graph graph)
    {
        bool[] saved = new bool[graph.NodeCount];
        var phis = new List<Node>();
        graph.Blocks.ForEach(block => phis.AddRange(block.Phis));
        phis.ForEach(phi => saved[phi.Id] = true);
        while (phis.RemoveAll(phi => !(saved[phi.Id] = Array.TrueForAll(phi.Inputs, input => IsSaved(input, phi.Value, saved)))) > 0)
        {
        }

        return saved;
    }

    private void Mark(Snapshot snapshot, byte need)
    {
        Mark(snapshot.Pc, need);
        for (int variable = 0; variable < snapshot.Values.Length; variable++)
        {
            Mark(Unsaved(snapshot, variable), need);
        }

        foreach (Access store in snapshot.Stores)
        {
            Mark(store.A, need);
            Mark(store.B, need);
        }
    }

    private void Mark(Node? node, byte need)
    {
        for (; node is not null; _pending.TryPop(out node))
        {
            Visit(node, need);
        }
    }

    private void Visit(Node node, byte need)
    {
        if (_need[node.Id] >= need)
        {
            return;
        }

        if (_need[node.Id] == 0)
        {
            Nodes.Add(node);
        }

        // An exit can put off an expression, but a phi or a load happens in its place whoever needs it.
        _need[node.Id] = need;
        foreach (Node input in node.Inputs)
        {
            (need == Cold && !node.IsFloating ? _pendingHot : _pending).Push(input);
        }
    }
}
