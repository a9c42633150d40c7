using System.Numerics;

namespace KarmaJit.Translation.Ir;

/// <summary>
/// The algebra of words that are shifted and masked by constants. A compiler for a machine without bytes scales its
/// indices up to byte addresses and shifts those down to cells, and these rules undo that.
/// </summary>
internal static class ShiftFolding
{
    // How far into a sum to look for low bits that are zero.
    private const int MaxDepth = 3;

    public static Node? WithConstant(Op op, Node a, long k) => a.Type != IrType.I32 ? null : op switch
    {
        Op.And => Mask(a, (uint)k),
        Op.Shl or Op.Shr when k is > 0 and < 32 && a.Op == op && CountOf(a) is > 0 and int first && first + k < 32 =>
            a.A.With(op, first + k),
        Op.Shr when k is > 0 and < 32 => ShiftDown(a, (int)k),
        _ => null,
    };

    private static Node? Mask(Node a, uint mask)
    {
        // One spelling for a field that is masked and moved up, whichever comes first.
        if (a.Op == Op.Shl && CountOf(a) is > 0 and int count)
        {
            return (a.A & (mask >> count)) << count;
        }

        int bits = 32 - BitOperations.LeadingZeroCount(mask);
        return LowZeros(a, MaxDepth) >= bits ? a.Graph.Const(0)
            : a.Op == Op.Add && LowZeros(a.A, MaxDepth) >= bits ? a.B & mask
            : null;
    }

    // Nothing carries out of low bits that one side of a sum has as zeros.
    private static Node? ShiftDown(Node a, int count)
    {
        Node scaled = a.Op == Op.Add && a.B.IsConst ? a.A : a;
        if (scaled.Op != Op.Shl || CountOf(scaled) < count)
        {
            return null;
        }

        long offset = scaled == a ? 0 : a.B.Value >> count;
        return ((scaled.A << (CountOf(scaled) - count)) + offset) & (uint.MaxValue >> count);
    }

    private static int CountOf(Node shift) =>
        shift.B is { IsConst: true, Value: > 0 and < 32 } ? (int)shift.B.Value : 0;

    private static int LowZeros(Node node, int depth) => node.Op switch
    {
        Op.Const => BitOperations.TrailingZeroCount((uint)node.Value),
        Op.Shl => CountOf(node),
        Op.And => node.B.IsConst ? LowZeros(node.B, 0) : 0,
        Op.Add when depth > 0 => Math.Min(LowZeros(node.A, depth - 1), LowZeros(node.B, depth - 1)),
        _ => 0,
    };
}
