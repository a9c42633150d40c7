using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Execution;

/// <summary>
/// How much of the host's stack calls between regions may take. A guest can nest 350,000 calls and an overflow kills
/// the process, so past that much all regions return, and the guest carries on from its own stack.
/// </summary>
internal static unsafe class HostStack
{
    /// <summary>Where the thread is known to have room.</summary>
    public const int UsualBytes = 96 << 10;

    /// <summary>Where it is not: room for a few regions, so that the guest gets on.</summary>
    public const int LeastBytes = 16 << 10;

    // The runtime says only whether 128 KB are left, so the stack is tried in steps that are well below that.
    private const int StepBytes = 32 << 10;

    // The lowest address that is known to have those 128 KB below it, for handlers, streams and RyuJIT. Zero for none.
    [ThreadStatic]
    private static nuint _lowestSafe;

    /// <summary>What regions may take on this thread, below its caller.</summary>
    public static int Allowance()
    {
        byte here;
        nuint limit = (nuint)(&here) - UsualBytes;
        if (_lowestSafe == 0 || limit < _lowestSafe)
        {
            if (!Reaches(limit))
            {
                return LeastBytes;
            }

            _lowestSafe = limit;
        }

        return UsualBytes;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    private static bool Reaches(nuint limit)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            return false;
        }

        byte* step = stackalloc byte[StepBytes];
        return (nuint)step <= limit ? RuntimeHelpers.TryEnsureSufficientExecutionStack() : Reaches(limit);
    }
}
