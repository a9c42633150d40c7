namespace KarmaJit.Runtime.Settings;

/// <summary>The moment at which a run has to stop: its timeout or its cancellation, whichever comes first.</summary>
internal sealed class Deadline(RunSettings settings)
{
    private RunSettings _settings = settings;
    private long _start = Environment.TickCount64;

    /// <summary>Whether the moment can come at all.</summary>
    public bool IsSet => _settings.IsInterruptible;

    public bool HasPassed => Remaining <= 0 || _settings.Cancellation.IsCancellationRequested;

    /// <summary>The milliseconds until the timeout; negative after it.</summary>
    public long Remaining => _settings.TimeoutMilliseconds - (Environment.TickCount64 - _start);

    /// <summary>Starts the clock again. Each call by a host does, so it reads the clock only for a timeout.</summary>
    public void Renew(RunSettings settings)
    {
        _settings = settings;
        _start = settings.TimeoutMilliseconds == RunSettings.Unlimited ? _start : Environment.TickCount64;
    }

    /// <summary>Waits for a task, and returns false if the deadline comes first.</summary>
    public bool Wait(Task task)
    {
        try
        {
            while (!task.IsCompleted && !HasPassed)
            {
                Task.WaitAny([task], (int)Math.Clamp(Remaining, 0, int.MaxValue), _settings.Cancellation);
            }
        }
        catch (OperationCanceledException)
        {
            return false;
        }

        return task.IsCompleted;
    }

    /// <summary>The same for an event, which takes no allocation.</summary>
    public bool Wait(ManualResetEventSlim signal)
    {
        try
        {
            while (!signal.IsSet && !HasPassed)
            {
                signal.Wait((int)Math.Clamp(Remaining, 0, int.MaxValue), _settings.Cancellation);
            }
        }
        catch (OperationCanceledException)
        {
            return false;
        }

        return signal.IsSet;
    }
}
