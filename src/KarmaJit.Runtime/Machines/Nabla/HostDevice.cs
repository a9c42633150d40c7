using System.Diagnostics;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>
/// The clock and the random numbers. With a seed, both depend on nothing but the order of the guest's requests.
/// </summary>
internal sealed class HostDevice(long? seed)
{
    private const long TicksPerSecond = 1_000_000;

    // A seeded clock starts with the year 2000, and moves when it is read, so that a program can wait for it.
    private const long SeededEpoch = 946_684_800;
    private const long SeededTicksPerReading = 1000;

    private readonly long _start = Stopwatch.GetTimestamp();
    private ulong _random = (ulong)(seed ?? Random.Shared.NextInt64());
    private long _readings;

    private enum Request
    {
        Ticks = 0x00,
        TickRate = 0x01,
        UnixTime = 0x0a,
        Random = 0x14,
    }

    /// <summary>Answers a request, or returns false if there is no such request.</summary>
    public bool TryRead(uint request, ref long answer)
    {
        switch ((Request)request)
        {
            case Request.Ticks: answer = Ticks(); return true;
            case Request.TickRate: answer = TicksPerSecond; return true;
            case Request.UnixTime:
                answer = seed is null
                    ? DateTimeOffset.UtcNow.ToUnixTimeSeconds()
                    : SeededEpoch + (Ticks() / TicksPerSecond);
                return true;
            case Request.Random: answer = NextRandom(); return true;
            default: return false;
        }
    }

    private long Ticks() =>
        seed is null ? (long)Stopwatch.GetElapsedTime(_start).TotalMicroseconds : ++_readings * SeededTicksPerReading;

    // SplitMix64. The framework does not promise that a seeded Random keeps its sequence from one version to the next.
    private uint NextRandom()
    {
        ulong mixed = _random += 0x9e3779b97f4a7c15;
        mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
        return (uint)((mixed ^ (mixed >> 31)) >> 32);
    }
}
