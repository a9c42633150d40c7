namespace KarmaJit.Translation.Ir;

/// <summary>Which values a graph needs, and which of them only its exits do.</summary>
internal sealed class Liveness
{
    private const byte ByExits = 1;
    private const byte Inside = 2;

    private readonly byte[] _need;

    // Null once the snapshots themselves say what has to be saved.
    private readonly bool[]? _savedPhis;
    private readonly Stack<Node> _pending = new();

    public Liveness(Graph graph)
    {
        _need = new byte[graph.NodeCount];
        _savedPhis = graph.SavesArePlaced ? null : FindSavedPhis(graph);
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements)
            {
                if (statement.Op is not (Op.Read or Op.Load))
                {
                    Mark(statement, Inside);
                }

                if (statement is Guard guard)
                {
                    Mark(guard.Exit, guard.Op == Op.CallGuest ? Inside : ByExits);
                }
            }

            Mark(block.Operand, Inside);
            if (block.Terminator == Terminator.Exit)
            {
                Mark(block.EndState!, ByExits);
            }
        }

        // An exit can put off an expression, but a phi or a load happens in its place whoever needs it.
        while (_pending.TryPop(out Node? placed))
        {
            foreach (Node input in placed.Inputs)
            {
                Mark(input, Inside);
            }
        }
    }

    /// <summary>Every expression, phi and statement that is needed.</summary>
    public List<Node> Nodes { get; } = [];

    public bool IsLive(Node node) => node.Id < _need.Length && _need[node.Id] != 0;

    /// <summary>Whether a value is needed even if control stays in the region.</summary>
    public bool IsNeededInside(Node node) => node.Id < _need.Length && _need[node.Id] == Inside;

    /// <summary>The value that an exit must write to a variable, or null if the machine's state holds it.</summary>
    public Node? Unsaved(Snapshot snapshot, int variable) =>
        snapshot.Values[variable] is { } value && (_savedPhis is null || !IsSaved(value, variable, _savedPhis))
            ? value
            : null;

    // Until saves are placed, the state changes only at calls, and after one every variable is read anew.
    private static bool IsSaved(Node value, long variable, bool[] savedPhis) =>
        value.Value == variable && (value.Op == Op.Read || (value.Op == Op.Phi && savedPhis[value.Id]));

    private static bool[] FindSavedPhis(Graph graph)
    {
        bool[] saved = new bool[graph.NodeCount];
        var phis = new List<Node>();
        graph.Blocks.ForEach(block => phis.AddRange(block.Phis));
        phis.ForEach(phi => saved[phi.Id] = true);
        while (phis.RemoveAll(IsRefuted) > 0)
        {
        }

        return saved;

        bool IsRefuted(Node phi)
        {
            foreach (Node input in phi.Inputs)
            {
                saved[phi.Id] &= IsSaved(input, phi.Value, saved);
            }

            return !saved[phi.Id];
        }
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
        if (node is null || _need[node.Id] >= need)
        {
            return;
        }

        if (_need[node.Id] == 0)
        {
            Nodes.Add(node);
            if (!node.IsFloating)
            {
                _pending.Push(node);
            }
        }

        _need[node.Id] = need;
        for (int i = 0; node.IsFloating && i < node.Inputs.Length; i++)
        {
            Mark(node.Inputs[i], need);
        }
    }
}
