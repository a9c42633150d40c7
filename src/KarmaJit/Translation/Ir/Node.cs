using System.Runtime.CompilerServices;

namespace KarmaJit.Translation.Ir;

/// <summary>A value in SSA form, or a statement. Equal expressions are one node.</summary>
internal class Node(Graph graph, Op op, IrType type, Node[] inputs, long value = 0)
{
    public Graph Graph { get; } = graph;

    public int Id { get; } = graph.NextId();

    /// <summary>
    /// For an effect, where the verifier last saw it or its original: the block, and then the position.
    /// </summary>
    public long Sequence { get; set; } = -1;

    public Op Op { get; } = op;

    public IrType Type { get; } = type;

    public Node[] Inputs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Graph.Budget.Spend();
            return field;
        }
        set;
    } = inputs;

    /// <summary>
    /// A constant's bits (an I32's sign-extended), or the variable that a read, write or phi stands for.
    /// </summary>
    public long Value { get; } = value;

    /// <summary>The guest instruction that it came from.</summary>
    public uint Site { get; init; } = graph.Site;

    /// <summary>Null for a floating expression.</summary>
    public Block? Block { get; set; }

    /// <summary>The values that it can have, wherever it is used.</summary>
    public Interval Range { get; set; } = Interval.Full(type);

    /// <summary>Whether it holds a division, which must not be evaluated before the guard of its divisor.</summary>
    public bool MayThrow { get; set; }

    /// <summary>
    /// Whether it points into a stack. Its sums with constants are many, and cheaper to redo than to keep.
    /// </summary>
    public bool IsStackBase { get; set; }

    /// <summary>What a pass has replaced it with. <see cref="Graph.Resolve"/> follows this.</summary>
    public Node? Replacement { get; set; }

    /// <summary>The <see cref="Graph.Version"/> at which its inputs were last resolved.</summary>
    public int ResolvedAt { get; set; }

    public Node A => Inputs[0];

    public Node B => Inputs[1];

    public Node C => Inputs[2];

    public bool IsConst => Op == Op.Const;

    public bool IsFloating => Op < Op.Phi;

    /// <summary>Whether it is a comparison or a negation, which a jump can test.</summary>
    public bool IsCondition =>
        Op is Op.Equal or Op.Less or Op.LessSigned or Op.Not or Op.EqualDouble or Op.LessDouble or Op.LessOrEqualDouble;

    /// <summary>Whether it is a statement that may read or write any of memory.</summary>
    public bool IsBarrier => Op == Op.CallGuest || (Op == Op.CallHelper && ((HelperCall)this).Helper.TouchesMemory);

    public static Node operator +(Node a, Node b) => a.With(Op.Add, b);

    public static Node operator +(Node a, long b) => a.With(Op.Add, b);

    public static Node operator -(Node a, Node b) => a.With(Op.Sub, b);

    public static Node operator -(Node a, long b) => a.With(Op.Add, -b);

    public static Node operator *(Node a, Node b) => a.With(Op.Mul, b);

    public static Node operator &(Node a, Node b) => a.With(Op.And, b);

    public static Node operator &(Node a, long b) => a.With(Op.And, b);

    public static Node operator |(Node a, Node b) => a.With(Op.Or, b);

    public static Node operator ^(Node a, Node b) => a.With(Op.Xor, b);

    public static Node operator ~(Node a) => a.With(Op.Xor, -1);

    public static Node operator !(Node condition) => condition.Apply(Op.Not);

    public static Node operator <<(Node a, int count) => a.With(Op.Shl, a.Graph.Const(count));

    public static Node operator >>>(Node a, int count) => a.With(Op.Shr, a.Graph.Const(count));

    public static Node operator >>(Node a, int count) => a.With(Op.ShrSigned, a.Graph.Const(count));

    public Node Apply(Op op) => Graph.Make(op, this);

    public Node With(Op op, Node other) => Graph.Make(op, this, other);

    /// <summary>An operation whose second operand is a constant of this node's type.</summary>
    public Node With(Op op, long constant) => Graph.Make(op, this, Graph.Const(Type, constant));

    /// <summary>One of two values, by this condition.</summary>
    public Node Select(Node ifTrue, Node ifFalse) => Graph.Select(this, ifTrue, ifFalse);

    public bool Is(long constant) => IsConst && Value == constant;

    /// <summary>
    /// This value as a base plus an offset. A small constant's base is the constant 0; a large one is its own base.
    /// </summary>
    public Node Split(out long offset)
    {
        // Offsets stay small enough that adding one to an address inside memory cannot wrap.
        const long MaxOffset = 1 << 29;
        Node? constant = IsConst ? this : Op == Op.Add && B.IsConst ? B : null;
        if (constant is not { Value: > -MaxOffset and < MaxOffset })
        {
            offset = 0;
            return this;
        }

        offset = constant.Value;
        return IsConst ? Graph.Zero(Type) : A;
    }
}
