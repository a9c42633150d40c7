namespace KarmaJit.Translation.Ir;

/// <summary>
/// The algebra that is applied to every expression as it is made. Each rule holds for all values, and gives a simpler
/// equal of an operation, or null if there is none.
/// </summary>
internal static class Folding
{
    public static Node? Unary(Op op, Node a) => (op, a.Op) switch
    {
        (_, Op.Const) => Evaluation.Of(op, a),
        (Op.Not, Op.Not) or (Op.ByteSwap, Op.ByteSwap) or (Op.AsBits, Op.AsDouble) or (Op.AsDouble, Op.AsBits) => a.A,
        (Op.Low, Op.Widen or Op.WidenSigned or Op.Pack) => a.A,
        (Op.High, Op.Pack) => a.B,
        (Op.Widen, Op.Low) when new Interval(0, uint.MaxValue).Contains(a.A.Range) => a.A,
        (Op.WidenSigned, Op.Low) when Interval.Full(IrType.I32).Contains(a.A.Range) => a.A,
        _ => null,
    };

    public static Node? Binary(Op op, Node a, Node b) =>
        a.IsConst && b.IsConst ? Evaluation.Of(op, a, b)
        : a.IsConst && op is Op.Add or Op.Mul or Op.And or Op.Or or Op.Xor or Op.Equal ? b.With(op, a)
        : (b.IsConst ? WithConstant(op, a, b.Value) : OfVariables(op, a, b)) ?? SignedFolding.Binary(op, a, b);

    public static Node? Select(Node condition, Node ifTrue, Node ifFalse) =>
        condition.IsConst ? (condition.Value != 0 ? ifTrue : ifFalse)
        : ifTrue == ifFalse ? ifTrue
        : condition.Op == Op.Not ? condition.A.Select(ifFalse, ifTrue)
        : ifTrue.Op == Op.Select && ifTrue.A == condition ? condition.Select(ifTrue.B, ifFalse)
        : ifFalse.Op == Op.Select && ifFalse.A == condition ? condition.Select(ifTrue, ifFalse.C)
        : ifTrue.Type == IrType.I32 && ifTrue.Is(1) && ifFalse.Is(0) ? condition
        : ifTrue.Type == IrType.I32 && ifTrue.Is(0) && ifFalse.Is(1) ? !condition
        : null;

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
        Op.Equal when a is { Op: Op.Xor, B.IsConst: true } => a.A.With(Op.Equal, a.B.Value ^ k),
        Op.LessSigned when k == 0 && a.Op == Op.Order => a.A.With(Op.Less, a.B),
        Op.Less when k == 0 => a.Graph.Const(0),
        Op.Less when k == 1 => a.With(Op.Equal, 0),
        _ => ShiftFolding.WithConstant(op, a, k),
    };

    private static Node? OfVariables(Op op, Node a, Node b) => op switch
    {
        Op.Sub when a.Split(out long x) == b.Split(out long y) => a.Graph.Const(a.Type, x - y),
        Op.Equal when a.Split(out long x) == b.Split(out long y) => a.Graph.Const(x == y ? 1 : 0),
        Op.Sub when b.Op == Op.Sub && b.A.Is(0) => a + b.B,
        Op.Xor when a == b => a.Graph.Const(a.Type, 0),
        Op.And or Op.Or when a == b => a,
        Op.Less or Op.LessSigned when a == b => a.Graph.Const(0),
        Op.Less when a.Is(0) => !b.With(Op.Equal, 0),
        Op.LessSigned when a.Is(0) && b.Op == Op.Order => b.B.With(Op.Less, b.A),
        Op.Pack when a.Op == Op.Low && b.Op == Op.High && a.A == b.A => a.A,

        // Of x < y and y < x, at most one holds.
        Op.Less when a.Op == Op.LessDouble && b.Op == Op.LessDouble && a.A == b.B && a.B == b.A => b,
        _ => null,
    };

    private static bool IsCondition(Node node) => node.Type == IrType.I32 && Interval.Boolean.Contains(node.Range);
}
