using System.Numerics;

namespace KarmaJit.Translation.Ir;

/// <summary>
/// Recovers the signed operations on words that a machine without them has to spell out. All rest on one fact:
/// flipping the sign bit turns the signed order into the unsigned one.
/// </summary>
internal static class SignedFolding
{
    private const long SignBit = int.MinValue;

    public static Node? Binary(Op op, Node a, Node b) => a.Type != IrType.I32 ? null : op switch
    {
        // Adding the sign bit flips it too, and one spelling is enough for the rules below.
        Op.Add when b.Is(SignBit) => a ^ b,
        Op.Less when AreFlipped(a, b) => Flip(a).With(Op.LessSigned, Flip(b)),
        Op.Equal when IsFlipped(a) && IsFlipped(b) => a.A.With(Op.Equal, b.A),
        Op.Equal when b.Is(0) && IsSign(a) => !a.A.With(Op.LessSigned, 0),

        // (x ^ sign) >> n, less sign >> n, shifts the sign in.
        Op.Sub when a.Op == Op.Shr && IsFlipped(a.A) && b.Op == Op.Shr && b.A.Is(SignBit) && a.B == b.B =>
            a.A.A.With(Op.ShrSigned, a.B),
        Op.Add when b.IsConst && a is { Op: Op.Shr, B: { IsConst: true, Value: > 0 and < 32 and long count } }
            && IsFlipped(a.A) && b.Value == -(1L << (31 - (int)count)) => a.A.A >> (int)count,

        // (x ^ m) - m extends the sign of a field whose top bit is m.
        Op.Add when b.IsConst && a is { Op: Op.Xor, B: { IsConst: true, Value: > 0 and long top } }
            && b.Value == -top && BitOperations.IsPow2(top) && new Interval(0, (2 * top) - 1).Contains(a.A.Range) =>
            ExtendSign(a.A, BitOperations.LeadingZeroCount((uint)top)),
        _ => null,
    };

    private static bool IsFlipped(Node node) => node.Op == Op.Xor && node.B.Is(SignBit);

    private static bool AreFlipped(Node a, Node b) =>
        IsFlipped(a) ? IsFlipped(b) || b.IsConst : a.IsConst && IsFlipped(b);

    private static bool IsSign(Node node) => node.Op is Op.Shr or Op.ShrSigned && node.B.Is(31);

    private static Node Flip(Node node) => node.With(Op.Xor, SignBit);

    private static Node ExtendSign(Node field, int spareBits) => field << spareBits >> spareBits;
}
