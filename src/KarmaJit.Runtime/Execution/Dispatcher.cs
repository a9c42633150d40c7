using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Execution;

/// <summary>Runs a machine, passing control between compiled regions and the interpreter.</summary>
/// <param name="machine">The machine, at its first instruction.</param>
/// <param name="source">Where compiled code comes from; null to interpret everything.</param>
/// <param name="observer">Who watches the run, if anyone.</param>
internal sealed unsafe partial class Dispatcher(Machine machine, RegionSource? source, RunObserver? observer = null)
{
    /// <summary>No address equals this, so a run that waits for it goes on to its end.</summary>
    public const long NoReturn = -1;

    // The steps between looks at the clock: a millisecond of compiled code, and a few in the interpreter.
    private const long Slice = 1 << 22;

    private long _maxSteps;
    private long _granted;
    private long _lastSample;

    /// <summary>The instructions begun, a faulting one included; null if compiled code did not count.</summary>
    public long? Steps => source is null || machine.Settings.IsMetered ? _granted - machine.Fuel : null;

    /// <summary>If set, it is told where the time outside compiled code goes.</summary>
    public RunStatistics? Statistics { get; init; }

    /// <summary>The instructions that the interpreter executed.</summary>
    public long Interpreted { get; private set; }

    /// <summary>
    /// The steps allowed and spent, for a call from a handler to put back when it has spent its own.
    /// </summary>
    public StepBudget Budget
    {
        get => new(_maxSteps, _granted, machine.Fuel);
        set => (_maxSteps, _granted, machine.Fuel) = (value.MaxSteps, value.Granted, value.Fuel);
    }

    /// <summary>Runs the machine from its first instruction to its end.</summary>
    public Ending Run()
    {
        machine.ApplyPresets();
        Prepare();

        // A process's first thread has a megabyte or more.
        _stackBytes = machine.Console.IsStandard ? HostStack.UsualBytes : HostStack.Allowance();
        Allow(machine.Settings.MaxSteps);
        for (long next = machine.Pc; machine.Ending is null;)
        {
            next = Dispatch(next, NoReturn) & ~RegionExit.Unwind;
        }

        return machine.Finish();
    }

    /// <summary>Takes the machine over. <see cref="Run"/> does so by itself.</summary>
    public void Prepare()
    {
        machine.Dispatcher = this;
        PrepareRegions();
    }

    /// <summary>Starts the count of steps anew, and ends the run if it may take none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Allow(long maxSteps)
    {
        _maxSteps = maxSteps;
        if (machine.Settings.IsMetered || observer is not null)
        {
            _granted = machine.Fuel = 0;
            Refuel();
        }
        else
        {
            _granted = machine.Fuel = maxSteps;
        }
    }

    /// <summary>Runs for a host, until the guest arrives at an address or has an ending.</summary>
    /// <param name="next">The machine's address, with any flags of <see cref="RegionExit"/>.</param>
    /// <param name="returnSite">The address to wait for.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RunFrom(long next, long returnSite)
    {
        while (machine.Ending is null && next != returnSite)
        {
            next = Dispatch(next, returnSite);
            if (next != returnSite)
            {
                _asksForStack |= machine.Ending is null;
                next &= ~RegionExit.Unwind;
            }
        }
    }

    /// <summary>Grants the next slice of steps, or ends the run at a limit.</summary>
    private bool Refuel()
    {
        long left = _maxSteps - _granted;
        if (left == 0)
        {
            machine.Ending = StepLimit();
        }
        else if (machine.Settings.IsInterruptible && machine.Deadline.HasPassed)
        {
            machine.Interrupt(machine.Pc);
        }
        else
        {
            observer?.Sample(machine, _granted - _lastSample);
            _lastSample = _granted;
            long slice = observer?.NextSampleInterval() ?? (machine.Settings.IsInterruptible ? Slice : left);
            machine.Fuel = Math.Min(left, slice);
            _granted += machine.Fuel;
        }

        return machine.Ending is null;
    }

    private Ending StepLimit() =>
        new(EndingKind.StepLimit, ExitStatus.Limit, machine.Pc, $"the limit of {_maxSteps} steps was reached");

    /// <param name="MaxSteps">The limit.</param>
    /// <param name="Granted">How much of it has been made fuel.</param>
    /// <param name="Fuel">How much of that is left.</param>
    public readonly record struct StepBudget(long MaxSteps, long Granted, long Fuel);
}
