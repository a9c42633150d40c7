using System.Buffers.Binary;

namespace KarmaJit.Translation.Ir;

/// <summary>Operations on constants. The result is null where one would throw, or is left to run time.</summary>
internal static class Evaluation
{
    public static Node? Of(Op op, Node a) => op switch
    {
        Op.Not => a.Graph.Const(a.Value == 0 ? 1 : 0),
        Op.ByteSwap when a.Type == IrType.I32 => a.Graph.Const(BinaryPrimitives.ReverseEndianness((int)a.Value)),
        Op.ByteSwap => a.Graph.Const(IrType.I64, BinaryPrimitives.ReverseEndianness(a.Value)),
        Op.Widen => a.Graph.Const(IrType.I64, (uint)a.Value),
        Op.WidenSigned or Op.AsBits => a.Graph.Const(IrType.I64, a.Value),
        Op.Low => a.Graph.Const(a.Value),
        Op.High => a.Graph.Const(a.Value >> 32),
        Op.AsDouble => a.Graph.Const(IrType.F64, a.Value),
        Op.ToDouble => a.Graph.Const((double)a.Value),
        _ => null,
    };

    public static Node? Of(Op op, Node a, Node b)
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
            Op.Order => a.Graph.Const(IrType.I64, (long)(ux - uy)),
            Op.Pack => a.Graph.Const(IrType.I64, (long)(ux | (uy << 32))),
            Op.EqualDouble => Truth(BitConverter.Int64BitsToDouble(x) == BitConverter.Int64BitsToDouble(y)),
            _ => null,
        };

        Node Same(long value) => a.Graph.Const(a.Type, value);

        Node Truth(bool value) => a.Graph.Const(value ? 1 : 0);
    }
}
