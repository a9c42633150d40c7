using System.Runtime.ExceptionServices;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

// The run of the program itself, which pauses between slices.
internal abstract partial class Instance<TResult>
{
    private RunStage _run;
    private TResult? _runResult;

    // A call between two slices begins its reads afresh, and must neither mend nor spoil the program's.
    private bool _hasRunsReadFailed;

    private enum RunStage
    {
        NotBegun,
        Begun,

        /// <summary>An exception other than a handler's has ended a slice.</summary>
        Lost,
    }

    /// <summary>Runs the program itself for at most so many steps, from its entry or from where it paused.</summary>
    public TResult Run(long steps)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        Enter(nameof(Run));
        try
        {
            if (steps != RunSettings.Unlimited && !_settings.CountSteps)
            {
                Settings = _settings with { CountSteps = true };
            }

            Renew();
            ThrowIfLost();
            return _runResult ?? Resume(Math.Min(steps, _settings.MaxSteps));
        }
        finally
        {
            _needsRenewal = true;
            Leave();
        }
    }

    /// <summary>Has a function copy the idle machine, given what else there is to know of its run.</summary>
    public byte[] Save(Func<KarmaMachine, Progress, byte[]> copy)
    {
        Enter(nameof(Save));
        try
        {
            ThrowIfLost();
            return copy(_machine, new Progress(_run == RunStage.Begun, _hasRunsReadFailed, _runResult));
        }
        finally
        {
            Leave();
        }
    }

    /// <summary>Has a function overwrite the idle machine, and say how far its run has got.</summary>
    public void Restore(Func<KarmaMachine, Progress> overwrite)
    {
        Enter(nameof(Restore));
        try
        {
            Progress progress = overwrite(_machine);
            _run = progress.HasBegun ? RunStage.Begun : RunStage.NotBegun;
            _hasRunsReadFailed = progress.HasReadFailed;
            _runResult = progress.Result;
            _machine.Output.ForgetOwed();
        }
        finally
        {
            Leave();
        }
    }

    private void ThrowIfLost()
    {
        if (_run == RunStage.Lost)
        {
            throw new InvalidOperationException("The run cannot go on, since a stream threw.");
        }
    }

    private TResult Resume(long steps)
    {
        // A pause may be anywhere, and deserves no region of its own.
        long next = _machine.Pc | (_run == RunStage.Begun ? RegionExit.Interpret : 0);
        if (_machine.HasReadFailed != _hasRunsReadFailed)
        {
            _machine.HasReadFailed = _hasRunsReadFailed;
        }

        // It stays so if a stream throws.
        _run = RunStage.Lost;
        _dispatcher.Allow(steps);
        _machine.Output.DeliverOwed();
        if (_machine.Output.Failure is null)
        {
            _dispatcher.RunFrom(next, Dispatcher.NoReturn);
            _machine.Output.Flush();
        }

        // Output that was lost must not pass for a pause.
        if (_machine.Output.Failure is not null && (_machine.Ending is null || IsPause(_machine.Ending)))
        {
            _machine.EndOutput(_machine.Ending?.Address ?? _machine.Pc);
        }

        ExceptionDispatchInfo? thrown = _machine.TakeThrown();
        TResult result = Finish();
        _run = RunStage.Begun;
        if (thrown is not null || IsPause(_machine.Ending!))
        {
            // An instruction that was broken off begins again.
            _machine.Pc = _machine.Ending!.Address;
            _hasRunsReadFailed = _machine.HasReadFailed && !_machine.Input.WasInterrupted;
            _machine.Output.NoteOwed();
            thrown?.Throw();
            return result;
        }

        // The program's frames are dead, and may have filled the stack that later calls need.
        Registers[KarmaMachine.FramePointer] = _firstFramePointer;
        Registers[KarmaMachine.StackPointer] = _firstStackPointer;
        return _runResult = result;
    }

    private static bool IsPause(Ending ending) =>
        ending.Kind is EndingKind.StepLimit or EndingKind.TimeLimit or EndingKind.Cancelled;

    /// <summary>How far the run has got, beyond what the machine shows.</summary>
    /// <param name="HasBegun">Whether it has had a slice.</param>
    /// <param name="HasReadFailed">Whether its later reads give 0.</param>
    /// <param name="Result">How it has ended, if it has.</param>
    public sealed record Progress(bool HasBegun, bool HasReadFailed, TResult? Result);
}
