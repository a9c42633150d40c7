using System.Runtime;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Holds the garbage collector off while Cecil builds a large assembly. All that Cecil allocates lives until the
/// file is written, so collecting would free nothing, and moving it through the generations takes longer than the work.
/// </summary>
internal sealed class CollectorPause : IDisposable
{
    private const int BytesPerByteOfIl = 30;

    // When this is used up, the collector resumes by itself.
    private const long MaxBytes = 256 << 20;

    // The runtime commits twice what is asked for, and keeps some even if it refuses. That needs memory to spare.
    private const int MinMemoryPerByte = 8;

    private CollectorPause()
    {
    }

    /// <summary>Returns null where memory is short, or the runtime will not pause.</summary>
    public static CollectorPause? TryStart(long bytesOfIl)
    {
        long bytes = Math.Min(BytesPerByteOfIl * bytesOfIl, MaxBytes);
        if (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < MinMemoryPerByte * bytes
            || GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
        {
            return null;
        }

        try
        {
            // It starts with a full collection.
            return GC.TryStartNoGCRegion(bytes) ? new() : null;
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
