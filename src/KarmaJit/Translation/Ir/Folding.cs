using System.Buffers.Binary;

namespace KarmaJit.Translation.Ir;

/// <summary>The algebra that is applied to every expression as it is made. Each rule holds for all values.</summary>
internal static class Folding
{
    /// <summary>A simpler equal of an operation, or null if there is none.</summary>
    public static Node? Simplify(Graph graph, Op op, Node[] inputs)
    {
        Node a = inputs[0];
        return inputs.Length switch
        {
            1 => a.IsConst ? Evaluate(graph, op, a) : Unary(op, a),
            2 when a.IsConst && inputs[1].IsConst => Evaluate(graph, op, a, inputs[1]),
            2 when a.IsConst && op is Op.Add or Op.Mul or Op.And or Op.Or or Op.Xor or Op.Equal => inputs[1].With(op, a),
            2 => inputs[1].IsConst ? WithConstant(op, a, inputs[1].Value) : Binary(graph, op, a, inputs[1]),
            _ => Select(a, inputs[1], inputs[2]),
        };
    }

    private static Node? Unary(Op op, Node a) => (op, a.Op) switch
    {
        (Op.Not, Op.Not) or (Op.ByteSwap, Op.ByteSwap) or (Op.AsBits, Op.AsDouble) or (Op.AsDouble, Op.AsBits) => a.A,
        (Op.Low, Op.Widen or Op.WidenSigned or Op.Pack) => a.A,
        (Op.High, Op.Pack) => a.B,
        (Op.Widen, Op.Low) when new Interval(0, uint.MaxValue).Contains(a.A.Range) => a.A,
        (Op.WidenSigned, Op.Low) when Interval.Full(IrType.I32).Contains(a.A.Range) => a.A,
        _ => null,
    };

    private static Node? WithConstant(Op op, Node a, long k) => op switch
    {
        Op.Add or Op.Or or Op.Xor or Op.Shl or Op.Shr or Op.ShrSigned when k == 0 => a,
        Op.Mul or Op.Div when k == 1 => a,
        Op.Mul when k == 0 => a.Graph.Const(a.Type, 0),
        Op.Add or Op.And or Op.Or or Op.Xor when a.Op == op && a.B.IsConst => a.A.With(op, a.B.With(op, k)),
        Op.Sub => a + -k,
        Op.And when k == -1 || ((k & (k + 1)) == 0 && new Interval(0, k).Contains(a.Range)) => a,
        Op.Pack when k == 0 => a.Apply(Op.Widen),
        Op.Equal when k == 0 && a.Op == Op.Order => a.A.With(Op.Equal, a.B),
        Op.Equal when k is 0 or 1 && IsCondition(a) => k == 0 ? !a : a,
        Op.LessSigned when k == 0 && a.Op == Op.Order => a.A.With(Op.Less, a.B),
        Op.Less when k == 0 => a.Graph.Const(0),
        Op.Less when k == 1 => a.With(Op.Equal, 0),
        _ => null,
    };

    private static Node? Binary(Graph graph, Op op, Node a, Node b) => op switch
    {
        Op.Sub when a.Split(out long x) == b.Split(out long y) => graph.Const(a.Type, x - y),
        Op.Equal when a.Split(out long x) == b.Split(out long y) => graph.Const(x == y ? 1 : 0),
        Op.Sub when b.Op == Op.Sub && b.A.Is(0) => a + b.B,
        Op.Xor when a == b => graph.Const(a.Type, 0),
        Op.And or Op.Or when a == b => a,
        Op.Less or Op.LessSigned when a == b => graph.Const(0),
        Op.Less when a.Is(0) => !b.With(Op.Equal, 0),
        Op.LessSigned when a.Is(0) && b.Op == Op.Order => b.B.With(Op.Less, b.A),
        Op.Pack when a.Op == Op.Low && b.Op == Op.High && a.A == b.A => a.A,

        // Of x < y and y < x, at most one holds.
        Op.Less when a.Op == Op.LessDouble && b.Op == Op.LessDouble && a.A == b.B && a.B == b.A => b,
        _ => null,
    };

    private static Node? Select(Node condition, Node ifTrue, Node ifFalse) =>
        condition.IsConst ? (condition.Value != 0 ? ifTrue : ifFalse)
        : ifTrue == ifFalse ? ifTrue
        : condition.Op == Op.Not ? condition.A.Select(ifFalse, ifTrue)
        : ifTrue.Type == IrType.I32 && ifTrue.Is(1) && ifFalse.Is(0) ? condition
        : ifTrue.Type == IrType.I32 && ifTrue.Is(0) && ifFalse.Is(1) ? !condition
        : null;

    private static bool IsCondition(Node node) => node.Type == IrType.I32 && Interval.Boolean.Contains(node.Range);

    private static Node? Evaluate(Graph graph, Op op, Node a) => op switch
    {
        Op.Not => graph.Const(a.Value == 0 ? 1 : 0),
        Op.ByteSwap => graph.Const(a.Type, BinaryPrimitives.ReverseEndianness(a.Value) >> (a.Type == IrType.I32 ? 32 : 0)),
        Op.Widen => graph.Const(IrType.I64, (uint)a.Value),
        Op.WidenSigned or Op.AsBits => graph.Const(IrType.I64, a.Value),
        Op.Low => graph.Const(a.Value),
        Op.High => graph.Const(a.Value >> 32),
        Op.AsDouble => graph.Const(IrType.F64, a.Value),
        Op.ToDouble => graph.Const((double)a.Value),
        _ => null,
    };

    private static Node? Evaluate(Graph graph, Op op, Node a, Node b)
    {
        (long x, long y) = (a.Value, b.Value);
        bool narrow = a.Type == IrType.I32;
        (ulong ux, ulong uy) = narrow ? ((uint)x, (uint)y) : ((ulong)x, (ulong)y);
        int count = (int)y & (narrow ? 31 : 63);
        return op switch
        {
            Op.Add => Same(x + y),
            Op.Sub => Same(x - y),
            Op.Mul => Same(x * y),
            Op.Div when y != 0 => Same((long)(ux / uy)),
            Op.Rem when y != 0 => Same((long)(ux % uy)),
            Op.DivSigned when y is not (0 or -1) => Same(x / y),
            Op.And => Same(x & y),
            Op.Or => Same(x | y),
            Op.Xor => Same(x ^ y),
            Op.Shl => Same(x << count),
            Op.Shr => Same((long)(ux >> count)),
            Op.ShrSigned => Same(x >> count),
            Op.Equal => Truth(x == y),
            Op.Less => Truth(ux < uy),
            Op.LessSigned => Truth(x < y),
            Op.Order => graph.Const(IrType.I64, (long)(ux - uy)),
            Op.Pack => graph.Const(IrType.I64, (long)(ux | (uy << 32))),
            Op.EqualDouble => Truth(BitConverter.Int64BitsToDouble(x) == BitConverter.Int64BitsToDouble(y)),
            _ => null,
        };

        Node Same(long value) => graph.Const(a.Type, value);

        Node Truth(bool value) => graph.Const(value ? 1 : 0);
    }
}
