using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation.Ir;

/// <summary>One region's code. It makes the expressions, folding them and sharing equal ones as it does.</summary>
internal sealed class Graph(MemoryLayout layout, Variable[] variables, uint entry)
{
    // Making a node costs about as much as following so many edges, and this also bounds a translation's memory.
    private const int CostOfNode = 16;

    private readonly uint _entry = entry;
    private readonly ExpressionTable _expressions = new();
    private readonly Node?[] _zeros = new Node?[(int)IrType.Void];

    public MemoryLayout Layout { get; } = layout;

    public Variable[] Variables { get; } = variables;

    public Assumptions Assumptions { get; set; } = new();

    public WorkBudget Budget { get; set; } = new(long.MaxValue);

    public Block Entry => field ??= new Block(this, _entry);

    public List<Block> Blocks { get; set; } = [];

    /// <summary>Whether it is a slab of the floor, which may be entered at any of its guest blocks.</summary>
    public bool IsFloor { get; init; }

    public bool HasInlinedCalls { get; init; }

    public bool HasInvertedLoops { get; init; }

    public bool HasAnchors { get; set; }

    public bool HasZones { get; set; }

    public bool HasForwardedLoads { get; set; }

    public bool HasLoops => Blocks.Exists(block => block.Loop is not null);

    /// <summary>Whether an expression of the kind was ever made. A pass that looks for one can stop here.</summary>
    public bool HasDoubles { get; private set; }

    public bool HasDivisions { get; private set; }

    public bool HasSelects { get; private set; }

    public bool HasVariableShifts { get; private set; }

    /// <summary>
    /// Whether snapshots leave out what the machine's state holds already. Until then they are complete.
    /// </summary>
    public bool SavesArePlaced { get; set; }

    /// <summary>The guest instruction to which new nodes are credited.</summary>
    public uint Site { get; set; } = entry;

    /// <summary>Greater than every node's id.</summary>
    public int NodeCount { get; private set; }

    /// <summary>Grows with every replacement.</summary>
    public int Version { get; private set; } = 1;

    /// <summary>Whether a pass has left replacements or new guards for the simplifier.</summary>
    public bool NeedsSimplifying { get; set; } = true;

    /// <summary>Whether edges have changed since <see cref="ControlFlow.Analyze"/>.</summary>
    public bool HasNewEdges { get; set; } = true;

    public int NextId()
    {
        Budget.Spend(CostOfNode);
        return NodeCount++;
    }

    public Node Const(long value) => Const(IrType.I32, value);

    public Node Const(double value) => Const(IrType.F64, BitConverter.DoubleToInt64Bits(value));

    public Node Const(IrType type, long bits)
    {
        bits = type == IrType.I32 ? (int)bits : bits;
        return _expressions.FindConstant(type, bits)
            ?? _expressions.Add(new Node(this, Op.Const, type, [], bits) { Range = new Interval(bits, bits) });
    }

    public Node Zero(IrType type) => _zeros[(int)type] ??= Const(type, 0);

    public Node Make(Op op, Node a) => Folding.Unary(op, a) ?? _expressions.Find(op, a, null, null) ?? Add(op, [a]);

    public Node Make(Op op, Node a, Node b) =>
        Folding.Binary(op, a, b) ?? _expressions.Find(op, a, b, null) ?? Add(op, [a, b]);

    public Node Select(Node condition, Node a, Node b) =>
        Folding.Select(condition, a, b)
        ?? _expressions.Find(Op.Select, condition, a, b)
        ?? Add(Op.Select, [condition, a, b]);

    /// <summary>
    /// An expression over other inputs, to be computed somewhere that the guest does not compute it. Null if an input
    /// is, or if the copy could throw: what made the original safe was true of the original's inputs alone.
    /// </summary>
    public Node? Substitute(Node node, Node?[] inputs) =>
        Array.IndexOf(inputs, null) < 0 && Remake(node, inputs!) is { MayThrow: false } copy ? copy : null;

    public Node NewPhi(Block block, IrType type, Node[] inputs, int variable = -1) =>
        new(this, Op.Phi, type, inputs, variable) { Block = block };

    /// <summary>Makes every use of a node a use of another, as of the next <see cref="Resolve"/>.</summary>
    public void Replace(Node node, Node replacement)
    {
        node.Replacement = replacement;
        NeedsSimplifying = true;
        Version++;
    }

    /// <summary>What a node has become, after all the replacements in it and the folding that they allow.</summary>
    public Node Resolve(Node node)
    {
        while (node.Replacement is not null)
        {
            node = node.Replacement;
        }

        return !node.IsFloating || node.ResolvedAt == Version ? node : ResolveInputs(node);
    }

    /// <summary>Resolves each of some values in place.</summary>
    public void ResolveAll(Node?[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] is { } value
                && (value.Replacement is not null || (value.IsFloating && value.ResolvedAt != Version))
                && Resolve(value) is var resolved && resolved != value)
            {
                values[i] = resolved;
            }
        }
    }

    private static IrType ResultType(Op op, Node[] inputs) => op switch
    {
        Op.Equal or Op.Less or Op.LessSigned or Op.Low or Op.High => IrType.I32,
        Op.EqualDouble or Op.LessDouble or Op.LessOrEqualDouble => IrType.I32,
        Op.Order or Op.Widen or Op.WidenSigned or Op.Pack or Op.AsBits or Op.Floor => IrType.I64,
        Op.AsDouble or Op.ToDouble => IrType.F64,
        Op.Select => inputs[1].Type,
        _ => inputs[0].Type,
    };

    private Node ResolveInputs(Node node)
    {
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
        return node.Replacement = Resolve(Remake(node, changed));
    }

    private Node Remake(Node node, Node[] inputs) => inputs.Length switch
    {
        1 => Make(node.Op, inputs[0]),
        2 => Make(node.Op, inputs[0], inputs[1]),
        _ => Select(inputs[0], inputs[1], inputs[2]),
    };

    private Node Add(Op op, Node[] inputs)
    {
        var node = new Node(this, op, ResultType(op, inputs), inputs);
        node.Range = Interval.Of(node, inputs[0].Range, inputs[Math.Min(1, inputs.Length - 1)].Range, inputs[^1].Range);
        if (node.Range.Min == node.Range.Max)
        {
            return Const(node.Type, node.Range.Min);
        }

        HasDoubles |= node.Type == IrType.F64;
        HasDivisions |= op is Op.Div or Op.Rem;
        HasVariableShifts |= op == Op.Shr && !node.B.IsConst;
        HasSelects |= op == Op.Select;
        node.MayThrow = op is Op.Div or Op.Rem or Op.DivSigned && node.B.Range.Min <= 0;
        foreach (Node input in inputs)
        {
            node.MayThrow |= input.MayThrow;
        }

        return _expressions.Add(node);
    }
}
