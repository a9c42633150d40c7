using KarmaJit.Runtime.Execution;

namespace KarmaJit.Engines.Jit;

/// <summary>The count of the threads that compile, over all runs, so that a class's programs share them.</summary>
internal sealed class Team(int size)
{
    private int _workers;
    private volatile bool _isAnyWaiting;

    public static Team Shared { get; } = new(Math.Clamp(Environment.ProcessorCount - 1, 1, Tiering.MaxWorkers));

    public bool IsFull => Volatile.Read(ref _workers) >= size;

    /// <summary>Whether a run has no worker and wants one. Another's then stops, and both try for the next.</summary>
    public bool IsAnyWaiting => _isAnyWaiting;

    public void NoteWaiting() => _isAnyWaiting = true;

    public void Join()
    {
        _isAnyWaiting = false;
        Interlocked.Increment(ref _workers);
    }

    public void Leave() => Interlocked.Decrement(ref _workers);
}
