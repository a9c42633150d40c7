using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Tests.Translation;

/// <summary>A graph that a test builds by hand. Its entry reads two words, x and y, and a wide value, w.</summary>
internal sealed class Sketch
{
    public Sketch()
    {
        Variable[] variables = [new("x", IrType.I32, 0), new("y", IrType.I32, 4), new("w", IrType.I64, 8)];
        Graph = new Graph(new MemoryLayout(Cells: 1 << 20, CellShift: 2, CodeEnd: 16, CodeSize: 16), variables, 0);
        Graph.Blocks.Add(Entry);
        Reads = [.. variables.Select((variable, i) => Entry.Append(new Node(Graph, Op.Read, variable.Type, [], i)))];
    }

    public Graph Graph { get; }

    public Block Entry => Graph.Entry;

    public Node[] Reads { get; }

    public Node X => Reads[0];

    public Node Y => Reads[1];

    public Node W => Reads[2];

    /// <summary>An expression as text, such as <c>add(x, 1)</c>.</summary>
    public static string Show(Node node) => node.Op switch
    {
        Op.Const => FormattableString.Invariant($"{node.Value}"),
        Op.Read => node.Graph.Variables[node.Value].Name,
        _ => $"{node.Op.ToString().ToLowerInvariant()}({string.Join(", ", node.Inputs.Select(Show))})",
    };

    public static void Jump(Block from, Block to)
    {
        from.Terminator = Terminator.Jump;
        from.LinkTo(to);
    }

    public Node Const(long value) => Graph.Const(value);

    public Block NewBlock()
    {
        Graph.Blocks.Add(new Block(Graph, (uint)Graph.Blocks.Count));
        return Graph.Blocks[^1];
    }

    /// <summary>Ends a block with a branch, whose edges each get a block of their own.</summary>
    public void Branch(Block from, Block yes, Block no)
    {
        (from.Terminator, from.Operand) = (Terminator.Branch, X.With(Op.Less, Y));
        foreach (Block target in new[] { yes, no })
        {
            Block edge = NewBlock();
            from.LinkTo(edge);
            Jump(edge, target);
        }
    }

    /// <summary>A complete state, in which the first variable of a value's type has that value.</summary>
    public Snapshot StateWith(Node value) =>
        new(Const(1), value.Type == IrType.I64 ? [X, Y, value] : [value, Y, W], Flags: 0);

    public Access Load(Block block, Node address) =>
        block.Append(new Access(Graph, IrType.I32, Interval.Full(IrType.I32), address));

    public Access Store(Block block, Node address, Node value) =>
        block.Append(new Access(Graph, IrType.I32, Interval.Full(IrType.I32), address, value));
}
