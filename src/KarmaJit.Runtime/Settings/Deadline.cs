namespace KarmaJit.Runtime.Settings;

/// <summary>The moment at which a run has to stop: its timeout or its cancellation, whichever comes first.</summary>
internal sealed class Deadline(RunSettings settings)
{
    private readonly long _start = Environment.TickCount64;

    /// <summary>Whether the moment can come at all.</summary>
    public bool IsSet => settings.IsInterruptible;

    public bool HasPassed => Remaining <= 0 || settings.Cancellation.IsCancellationRequested;

    /// <summary>The milliseconds until the timeout; negative after it.</summary>
    public long Remaining => settings.TimeoutMilliseconds - (Environment.TickCount64 - _start);

    /// <summary>Waits for a task, and returns false if the deadline comes first.</summary>
    public bool Wait(Task task)
    {
        try
        {
            while (!task.IsCompleted && !HasPassed)
            {
                Task.WaitAny([task], (int)Math.Clamp(Remaining, 0, int.MaxValue), settings.Cancellation);
            }
        }
        catch (OperationCanceledException)
        {
            return false;
        }

        return task.IsCompleted;
    }
}
