using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// What the machine's state holds at a place in a block, as <see cref="SavePlacement"/> goes through it.
/// </summary>
/// <param name="graph">The graph.</param>
/// <param name="block">The block.</param>
/// <param name="atStart">What it holds at the block's start.</param>
/// <param name="rewrites">
/// Whether the block's new statements and snapshots are wanted, and not only what it holds.
/// </param>
internal sealed class SavedState(Graph graph, Block block, Node?[] atStart, bool rewrites)
{
    /// <summary>For each variable, its value in the state; null where that is not known.</summary>
    public Node?[] Held { get; } = [.. atStart];

    /// <summary>The statements that have been passed, with the writes among them.</summary>
    public List<Node> Statements { get; } = [];

    public void Pass(Node statement)
    {
        if (statement.Op == Op.Read)
        {
            Held[statement.Value] = statement;
        }
        else if (statement is GuestCall)
        {
            Array.Clear(Held);
        }
        else if (statement is { Op: Op.Guard, A: { Op: Op.Equal, A: { Op: Op.Read } read } test }
            && Held[read.Value] == read)
        {
            // From here on the variable goes by what it has been predicted to be.
            Held[read.Value] = test.B;
        }

        if (rewrites)
        {
            Statements.Add(statement);
        }
    }

    public void Write(int variable, Node value)
    {
        if (rewrites && Held[variable] != value)
        {
            Statements.Add(
                new Node(graph, Op.Write, IrType.Void, [value], variable) { Block = block, Site = value.Site });
        }

        Held[variable] = value;
    }

    /// <summary>A snapshot without what the state holds.</summary>
    public Snapshot Trim(Snapshot snapshot)
    {
        if (!rewrites)
        {
            return snapshot;
        }

        var values = new Node?[Held.Length];
        for (int variable = 0; variable < Held.Length; variable++)
        {
            values[variable] = snapshot.Values[variable] == Held[variable] ? null : snapshot.Values[variable];
        }

        return snapshot with { Values = values };
    }
}
