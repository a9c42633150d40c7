using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Hosting;

// Who is inside the guest. Its memory is native, so a host's mistake here has to throw and not corrupt the process.
internal abstract partial class Instance<TResult>
{
    // Each call from a handler takes the host's stack, whose overflow kills the process.
    private const int MaxNestedCalls = 64;

    private int _isEntered;
    private int _nestedCalls;
    private volatile bool _isDisposed;

    private bool IsInHandler =>
        _machine.ServingFrame != 0 && _machine.ServingThread == Environment.CurrentManagedThreadId;

    /// <summary>Frees the machine: at once or, if a call is under way, when that ends.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        if (Interlocked.Exchange(ref _isEntered, 1) == 0)
        {
            Leave();
        }
    }

    /// <summary>Takes the guest, unless a call is under way or it is freed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryEnter()
    {
        bool isFree = Interlocked.Exchange(ref _isEntered, 1) == 0;
        if (isFree && _isDisposed)
        {
            Leave();
            return false;
        }

        return isFree;
    }

    /// <summary>Takes the guest for something that a handler may not do.</summary>
    private void Enter(string method)
    {
        if (!TryEnter())
        {
            throw IsInHandler
                ? new InvalidOperationException($"A handler may call functions, but not {method}.")
                : Busy();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Leave()
    {
        _machine.ServingThread = 0;
        if (_isDisposed)
        {
            Free();
        }
        else
        {
            Volatile.Write(ref _isEntered, 0);
        }
    }

    // The guest stays entered for good.
    private void Free()
    {
        Close();
        Memory.Close();
        Registers.Close();
        _machine.Dispose();
        _pressure.Dispose();
    }

    private Exception Busy() => _isDisposed
        ? Words.Disposed()
        : new InvalidOperationException("A call is under way, and only its handlers may make another. "
            + "Give each thread an instance.");

    // It has steps of its own, within the time and the output of the call that it serves.
    private ulong CallFromHandler(uint function, ReadOnlySpan<uint> arguments)
    {
        if (_isDisposed || !IsInHandler)
        {
            throw Busy();
        }

        if (_nestedCalls == MaxNestedCalls || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InvalidOperationException(
                $"Calls through handlers nest more than {MaxNestedCalls} deep, or fill the thread's stack.");
        }

        Dispatcher.StepBudget budget = _dispatcher.Budget;
        nuint frame = _machine.ServingFrame;
        (_machine.ServingFrame, _dispatcher.IsNested) = (0, ++_nestedCalls > 0);
        try
        {
            return Execute(function, arguments);
        }
        finally
        {
            (_machine.ServingFrame, _dispatcher.IsNested) = (frame, --_nestedCalls > 0);
            _dispatcher.Budget = budget;
        }
    }
}
