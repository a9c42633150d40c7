using System.Numerics;

namespace KarmaJit.Translation.Ir;

/// <summary>The signed values from <see cref="Min"/> to <see cref="Max"/>, both included.</summary>
internal readonly record struct Interval(long Min, long Max)
{
    public static Interval Boolean => new(0, 1);

    public bool IsEmpty => Min > Max;

    public bool IsNatural => Min >= 0;

    // Sums of such intervals cannot overflow a long.
    private bool IsModest => Min > -(1L << 62) && Max < 1L << 62;

    public static Interval Full(IrType type) =>
        type == IrType.I32 ? new(int.MinValue, int.MaxValue) : new(long.MinValue, long.MaxValue);

    /// <summary>The values that an expression can have, given those of its inputs.</summary>
    public static Interval Of(Node node, Interval a, Interval b, Interval c)
    {
        Interval full = Full(node.Type);
        Interval result = node.Op switch
        {
            Op.Const => new(node.Value, node.Value),
            Op.Add when a.IsModest && b.IsModest => new(a.Min + b.Min, a.Max + b.Max),
            Op.Sub when a.IsModest && b.IsModest => new(a.Min - b.Max, a.Max - b.Min),
            Op.Mul when a.IsNatural && b.IsNatural && Bits(a.Max) + Bits(b.Max) < 64 =>
                new(a.Min * b.Min, a.Max * b.Max),
            Op.Div when a.IsNatural => new(0, a.Max / Math.Max(b.Min, 1)),
            Op.Rem when b.IsNatural => new(0, Math.Max(b.Max - 1, 0)),
            Op.And when a.IsNatural || b.IsNatural =>
                new(0, Math.Min(a.IsNatural ? a.Max : long.MaxValue, b.IsNatural ? b.Max : long.MaxValue)),
            Op.Or or Op.Xor when a.IsNatural && b.IsNatural => new(0, (long)((1UL << Bits(a.Max | b.Max)) - 1)),
            Op.Shl when a.IsNatural && b is { Min: >= 0, Max: < 64 } && Bits(a.Max) + b.Max < 64 =>
                new(a.Min, a.Max << (int)b.Max),
            Op.Shr when a.IsNatural => new(0, a.Max >> CountOf(node)),
            Op.Shr when CountOf(node) > 0 => new(0, full.Max >> (CountOf(node) - 1)),
            Op.ShrSigned when node.B.IsConst => new(a.Min >> CountOf(node), a.Max >> CountOf(node)),
            Op.Equal => Decide(a.Min == a.Max && a == b, a.Intersect(b).IsEmpty),
            Op.Less when a.IsNatural && b.IsNatural => Decide(a.Max < b.Min, a.Min >= b.Max),
            Op.LessSigned => Decide(a.Max < b.Min, a.Min >= b.Max),
            Op.Not => Decide(a.Max == 0, a.Min == 1),
            Op.Less or Op.EqualDouble or Op.LessDouble or Op.LessOrEqualDouble => Boolean,
            Op.Select => b.Union(c),
            Op.Order => new(-(long)uint.MaxValue, uint.MaxValue),
            Op.Widen => a.IsNatural ? a : new(0, uint.MaxValue),
            Op.WidenSigned or Op.Low => a,
            Op.High => new(a.Min >> 32, a.Max >> 32),
            _ => full,
        };

        // A result that does not fit its type has wrapped, and may be anything.
        return full.Contains(result) && !result.IsEmpty ? result : full;
    }

    public bool Contains(Interval other) => Min <= other.Min && other.Max <= Max;

    public bool Contains(long value) => Min <= value && value <= Max;

    public Interval Intersect(Interval other) => new(Math.Max(Min, other.Min), Math.Min(Max, other.Max));

    public Interval Union(Interval other) => new(Math.Min(Min, other.Min), Math.Max(Max, other.Max));

    public Interval Shift(long by) => new(Min + by, Max + by);

    private static Interval Decide(bool always, bool never) => new(always ? 1 : 0, never && !always ? 0 : 1);

    private static int Bits(long value) => 64 - BitOperations.LeadingZeroCount((ulong)value);

    private static int CountOf(Node shift) =>
        shift.B.IsConst ? (int)shift.B.Value & (shift.Type == IrType.I32 ? 31 : 63) : 0;
}
