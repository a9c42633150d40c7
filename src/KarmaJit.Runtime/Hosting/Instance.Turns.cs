using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Hosting;

// Who is inside the guest. Its memory is native, so a host's mistake here has to throw and not corrupt the process.
internal abstract partial class Instance<TResult>
{
    // Each call from a handler takes the host's stack, whose overflow kills the process.
    private const int MaxNestedCalls = 64;

    private int _thread;
    private int _depth;
    private volatile bool _isDisposed;

    /// <summary>Frees the machine: at once or, if a call is under way, when that ends.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        if (Interlocked.CompareExchange(ref _thread, Environment.CurrentManagedThreadId, 0) == 0)
        {
            _depth++;
            Leave();
        }
    }

    private Dispatcher Enter()
    {
        int thread = Environment.CurrentManagedThreadId;
        if (_thread != thread && Interlocked.CompareExchange(ref _thread, thread, 0) != 0)
        {
            throw new InvalidOperationException("Another thread is in this guest; give each thread an instance.");
        }

        _depth++;
        if (_isDisposed || (_depth > 1 && !HasRoomToNest()))
        {
            Leave();
            throw _isDisposed
                ? Words.Disposed()
                : new InvalidOperationException(
                    $"Calls through handlers nest more than {MaxNestedCalls} deep, or fill the thread's stack.");
        }

        // A call from a handler is within the time and the output of the call that it serves.
        return _depth == 1 ? Renew() : _dispatcher!;
    }

    private bool HasRoomToNest() => _depth <= MaxNestedCalls && RuntimeHelpers.TryEnsureSufficientExecutionStack();

    private void Leave()
    {
        if (--_depth > 0)
        {
            return;
        }

        if (_isDisposed)
        {
            Close();
            _machine.Dispose();
        }

        Volatile.Write(ref _thread, 0);
    }
}
