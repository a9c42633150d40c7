using System.Runtime;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Holds the garbage collector off while Cecil builds a large assembly. All that Cecil allocates lives until the
/// file is written, so collecting would free nothing, and moving it through the generations takes longer than the work.
/// </summary>
internal sealed class CollectorPause : IDisposable
{
    private const int BytesPerByteOfIl = 30;
    private const int MinBytesOfIl = 2 << 20;

    // The memory is committed at once. When it is used up, the collector resumes by itself.
    private const long MaxBytes = 256 << 20;

    private CollectorPause()
    {
    }

    /// <summary>Returns null for a small assembly, and where the runtime will not pause.</summary>
    public static CollectorPause? TryStart(long bytesOfIl)
    {
        if (bytesOfIl < MinBytesOfIl || GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
        {
            return null;
        }

        try
        {
            // It starts with a full collection, so Cecil reuses what translating has left behind.
            return GC.TryStartNoGCRegion(Math.Min(BytesPerByteOfIl * bytesOfIl, MaxBytes)) ? new() : null;
        }
        catch (Exception refusal) when (refusal is InvalidOperationException or ArgumentOutOfRangeException)
        {
            // Another thread has started a pause, or the heap has a lower limit.
            return null;
        }
    }

    public void Dispose()
    {
        try
        {
            GC.EndNoGCRegion();
        }
        catch (InvalidOperationException)
        {
            // The pause has ended by itself.
        }
    }
}
