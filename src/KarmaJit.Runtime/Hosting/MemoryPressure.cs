namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// Tells the collector of an instance's memory, which it cannot see, so that instances which nobody disposes are
/// collected before they pile up.
/// </summary>
internal sealed class MemoryPressure : IDisposable
{
    // Pressure brings on full collections, which a host that keeps a few instances and disposes them has not earned.
    private const int UntoldInstances = 16;

    private static int _instances;

    private readonly long _told;

    public MemoryPressure(long bytes)
    {
        if (Interlocked.Increment(ref _instances) > UntoldInstances)
        {
            GC.AddMemoryPressure(_told = bytes);
        }
    }

    ~MemoryPressure() => Remove();

    public void Dispose()
    {
        Remove();
        GC.SuppressFinalize(this);
    }

    private void Remove()
    {
        Interlocked.Decrement(ref _instances);
        if (_told > 0)
        {
            GC.RemoveMemoryPressure(_told);
        }
    }
}
