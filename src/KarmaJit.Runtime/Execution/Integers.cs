using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace KarmaJit.Runtime.Execution;

/// <summary>Arithmetic that compiled code needs and IL lacks.</summary>
internal static class Integers
{
    // IL has no unsigned types, so it takes signed ones. On x64 the portable method passes the unwanted low half
    // through memory.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong MultiplyHigh(long a, long b) =>
        Bmi2.X64.IsSupported ? Bmi2.X64.MultiplyNoFlags((ulong)a, (ulong)b) : Math.BigMul((ulong)a, (ulong)b, out _);
}
