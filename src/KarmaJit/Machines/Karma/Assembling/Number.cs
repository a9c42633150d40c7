namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>
/// The value of an expression: an integer whose magnitude is below 2^64, so that it holds every signed and unsigned
/// constant. An operation that would pass that throws an <see cref="OverflowException"/>. No method that touches an
/// <see cref="Int128"/> can be precompiled, so using that would slow every start.
/// </summary>
internal readonly struct Number(ulong magnitude, bool isNegative = false)
{
    public ulong Magnitude { get; } = magnitude;

    public bool IsNegative { get; } = isNegative && magnitude != 0;

    /// <summary>The low 64 bits, in two's complement.</summary>
    public ulong Bits => IsNegative ? 0 - Magnitude : Magnitude;

    public static Number operator +(Number a, Number b) =>
        a.IsNegative == b.IsNegative ? new(checked(a.Magnitude + b.Magnitude), a.IsNegative)
        : a.Magnitude >= b.Magnitude ? new(a.Magnitude - b.Magnitude, a.IsNegative)
        : new(b.Magnitude - a.Magnitude, b.IsNegative);

    public static Number operator -(Number a, Number b) => a + new Number(b.Magnitude, !b.IsNegative);

    public static Number operator *(Number a, Number b) =>
        new(checked(a.Magnitude * b.Magnitude), a.IsNegative != b.IsNegative);

    public static Number operator /(Number a, Number b) => new(a.Magnitude / b.Magnitude, a.IsNegative != b.IsNegative);

    public static Number operator %(Number a, Number b) => new(a.Magnitude % b.Magnitude, a.IsNegative);

    public static Number operator <<(Number a, int count) => a * new Number(1UL << count);

    public static Number operator >>(Number a, int count) =>
        a.IsNegative ? ~new Number((~a).Magnitude >> count) : new(a.Magnitude >> count);

    public static Number operator ~(Number a) => new Number(1, isNegative: true) - a;

    public static Number operator &(Number a, Number b) => OfBits(a.Bits & b.Bits, a.IsNegative && b.IsNegative);

    public static Number operator |(Number a, Number b) => OfBits(a.Bits | b.Bits, a.IsNegative || b.IsNegative);

    public static Number operator ^(Number a, Number b) => OfBits(a.Bits ^ b.Bits, a.IsNegative != b.IsNegative);

    public override string ToString() => $"{(IsNegative ? "-" : "")}{Magnitude}";

    private static Number OfBits(ulong bits, bool isNegative) => isNegative ? ~new Number(~bits) : new(bits);
}
