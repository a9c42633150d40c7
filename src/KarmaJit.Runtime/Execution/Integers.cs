using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace KarmaJit.Runtime.Execution;

/// <summary>Arithmetic that compiled code needs and IL lacks.</summary>
internal static class Integers
{
    // On x64 the portable method passes the unwanted low half through memory.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong MultiplyHigh(ulong a, ulong b) =>
        Bmi2.X64.IsSupported ? Bmi2.X64.MultiplyNoFlags(a, b) : Math.BigMul(a, b, out _);
}
