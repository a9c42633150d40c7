using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation.Ir;

/// <summary>One region's code. It makes the expressions, folding them and sharing equal ones as it does.</summary>
internal sealed class Graph(MemoryLayout layout, Variable[] variables, uint entry)
{
    private readonly HashSet<Node> _expressions = new(256, new SameExpression());

    public MemoryLayout Layout { get; } = layout;

    public Variable[] Variables { get; } = variables;

    public Block Entry { get; } = new(entry);

    /// <summary>The state before anything has run, for a guard that comes first.</summary>
    public Snapshot? StateAtEntry { get; set; }

    public List<Block> Blocks { get; set; } = [];

    /// <summary>The guest instruction to which new nodes are credited.</summary>
    public uint Site { get; set; } = entry;

    /// <summary>Greater than every node's id.</summary>
    public int NodeCount { get; private set; }

    /// <summary>Grows with every replacement.</summary>
    public int Version { get; private set; } = 1;

    public int NextId() => NodeCount++;

    public Node Const(long value) => Const(IrType.I32, value);

    public Node Const(double value) => Const(IrType.F64, BitConverter.DoubleToInt64Bits(value));

    public Node Const(IrType type, long bits) => Share(new Node(this, Op.Const, type, [], type == IrType.I32 ? (int)bits : bits));

    public Node Make(Op op, params Node[] inputs) =>
        Folding.Simplify(this, op, inputs) ?? Share(new Node(this, op, ResultType(op, inputs), inputs));

    public Node NewPhi(Block block, IrType type, Node[] inputs, int variable = -1) =>
        new(this, Op.Phi, type, inputs, variable) { Block = block };

    /// <summary>Makes every use of a node a use of another, as of the next <see cref="Resolve"/>.</summary>
    public void Replace(Node node, Node replacement)
    {
        node.Replacement = replacement;
        Version++;
    }

    /// <summary>What a node has become, after all the replacements in it and the folding that they allow.</summary>
    public Node Resolve(Node node)
    {
        while (node.Replacement is not null)
        {
            node = node.Replacement;
        }

        if (!node.IsFloating || node.ResolvedAt == Version)
        {
            return node;
        }

        Node[]? changed = null;
        for (int i = 0; i < node.Inputs.Length; i++)
        {
            if (Resolve(node.Inputs[i]) is var input && input != node.Inputs[i])
            {
                (changed ??= [.. node.Inputs])[i] = input;
            }
        }

        if (changed is null)
        {
            node.ResolvedAt = Version;
            return node;
        }

        Site = node.Site;
        return node.Replacement = Resolve(Make(node.Op, changed));
    }

    private static IrType ResultType(Op op, Node[] inputs) => op switch
    {
        Op.Equal or Op.Less or Op.LessSigned or Op.Low or Op.High or Op.EqualDouble or Op.LessDouble or Op.LessOrEqualDouble => IrType.I32,
        Op.Order or Op.Widen or Op.WidenSigned or Op.Pack or Op.AsBits or Op.Floor => IrType.I64,
        Op.AsDouble or Op.ToDouble => IrType.F64,
        Op.Select => inputs[1].Type,
        _ => inputs[0].Type,
    };

    private Node Share(Node node)
    {
        if (_expressions.TryGetValue(node, out Node? known))
        {
            NodeCount--;
            return known;
        }

        node.Range = Interval.Of(node, RangeOf(0), RangeOf(1), RangeOf(2));
        if (!node.IsConst && node.Range.Min == node.Range.Max)
        {
            return Const(node.Type, node.Range.Min);
        }

        node.MayThrow = (node.Op is Op.Div or Op.Rem or Op.DivSigned && node.B.Range.Min <= 0)
            || Array.Exists(node.Inputs, input => input.MayThrow);
        _expressions.Add(node);
        return node;

        Interval RangeOf(int input) => input < node.Inputs.Length ? node.Inputs[input].Range : default;
    }

    private sealed class SameExpression : IEqualityComparer<Node>
    {
        public bool Equals(Node? x, Node? y)
        {
            bool same = x!.Op == y!.Op && x.Type == y.Type && x.Value == y.Value;
            for (int i = 0; same && i < x.Inputs.Length; i++)
            {
                same = x.Inputs[i] == y.Inputs[i];
            }

            return same;
        }

        public int GetHashCode(Node node)
        {
            int hash = (node.Value.GetHashCode() * 61) + (int)node.Op;
            foreach (Node input in node.Inputs)
            {
                hash = (hash * 8191) + input.Id;
            }

            return hash;
        }
    }
}
