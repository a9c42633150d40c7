using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.IO;

/// <summary>
/// A read or write cannot be cancelled portably. So where a run has a deadline, the call is made on a thread of its
/// own, which can be left behind. The host's pool would not do: it may be busy, and could lose threads for good.
/// </summary>
/// <param name="call">The read or write, which is made once for each <see cref="Start"/>.</param>
/// <param name="deadline">When to stop waiting for it.</param>
[SuppressMessage("Design", "CA1001", Justification = "The events have no handles, and the thread may outlast us.")]
internal sealed class BlockingCall(Action call, Deadline deadline)
{
    /// <summary>
    /// What was written before the deadline is still delivered after it, to a reader that takes it in this time.
    /// </summary>
    public const int GraceMilliseconds = 500;

    /// <summary>The same for a last message or a report, which is not even begun before the deadline.</summary>
    public const int LastGraceMilliseconds = 1000;

    // Starting a thread costs a hundred times as much as handing it a call, so it waits this long for the next one.
    private const int LingerMilliseconds = 1000;

    private readonly ManualResetEventSlim _wanted = new();
    private readonly ManualResetEventSlim _done = new();
    private ExecutionContext? _context;
    private ExceptionDispatchInfo? _failure;
    private bool _isIdle;

    /// <summary>Whether a call has been started, and <see cref="TryFinish"/> has not seen its end.</summary>
    public bool IsPending { get; private set; }

    /// <summary>Makes one write, and returns false if it is still blocked a little after the deadline.</summary>
    public static bool TryWrite(Action write, Deadline deadline)
    {
        if (!deadline.IsSet)
        {
            write();
            return true;
        }

        var once = new BlockingCall(write, deadline);
        try
        {
            once.Start();
            return once.TryFinish(LastGraceMilliseconds);
        }
        finally
        {
            once.Dismiss();
        }
    }

    public void Start()
    {
        _context = ExecutionContext.Capture();
        _done.Reset();
        if (Interlocked.Exchange(ref _isIdle, false))
        {
            _wanted.Set();
        }
        else
        {
            new Thread(Serve) { IsBackground = true }.UnsafeStart();
        }

        IsPending = true;
    }

    /// <summary>Waits for the call and throws what it threw, or returns false and leaves it pending.</summary>
    /// <param name="graceMilliseconds">How much longer to wait once the deadline has passed.</param>
    public bool TryFinish(int graceMilliseconds)
    {
        if (!deadline.Wait(_done) && !_done.Wait(graceMilliseconds))
        {
            return false;
        }

        ExceptionDispatchInfo? failure = _failure;
        _failure = null;
        IsPending = false;
        failure?.Throw();
        return true;
    }

    /// <summary>Lets the thread end without waiting for another call.</summary>
    public void Dismiss() => _wanted.Set();

    private void Serve()
    {
        // Whoever takes the flag decides: Start gives the thread a call, and the thread itself ends.
        do
        {
            _wanted.Reset();
            Call();
            Volatile.Write(ref _isIdle, true);
            _done.Set();
            _wanted.Wait(LingerMilliseconds);
        }
        while (!Interlocked.Exchange(ref _isIdle, false));
    }

    private void Call()
    {
        try
        {
            if (_context is null)
            {
                call();
            }
            else
            {
                ExecutionContext.Run(_context, static action => ((Action)action!)(), call);
            }
        }
        catch (Exception failure)
        {
            _failure = ExceptionDispatchInfo.Capture(failure);
        }
    }
}
