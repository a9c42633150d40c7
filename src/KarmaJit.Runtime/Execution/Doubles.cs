using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace KarmaJit.Runtime.Execution;

/// <summary>
/// Arithmetic whose NaNs have the same bits on every engine and processor. They are x86-64's: the first NaN operand,
/// made quiet, or else the default NaN. Plain operators would not do, since RyuJIT swaps their operands at will.
/// </summary>
internal static class Doubles
{
    private const long QuietBit = 1L << 51;
    private const long DefaultNaN = unchecked((long)0xfff8_0000_0000_0000);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Add(double a, double b) => Settle(a + b, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Subtract(double a, double b) => Settle(a - b, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Multiply(double a, double b) => Settle(a * b, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Divide(double a, double b) => Settle(a / b, a, b);

    // Compiled code uses the forms below. SSE's scalar instructions keep their operands in order, so they need no
    // check. An operator will not do even where it cannot commute: RyuJIT folds x / NaN to that NaN without making it
    // quiet.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double FastAdd(double a, double b) =>
        Sse2.IsSupported
            ? Sse2.AddScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
            : Add(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double FastSubtract(double a, double b) =>
        Sse2.IsSupported
            ? Sse2.SubtractScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
            : Subtract(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double FastMultiply(double a, double b) =>
        Sse2.IsSupported
            ? Sse2.MultiplyScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
            : Multiply(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double FastDivide(double a, double b) =>
        Sse2.IsSupported
            ? Sse2.DivideScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
            : Divide(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Settle(double result, double a, double b) => !double.IsNaN(result)
        ? result
        : BitConverter.Int64BitsToDouble(
            double.IsNaN(a) ? BitConverter.DoubleToInt64Bits(a) | QuietBit
            : double.IsNaN(b) ? BitConverter.DoubleToInt64Bits(b) | QuietBit
            : DefaultNaN);
}
