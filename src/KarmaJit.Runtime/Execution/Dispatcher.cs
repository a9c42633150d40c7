using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Execution;

/// <summary>Runs a machine to its end, passing control between compiled regions and the interpreter.</summary>
/// <param name="machine">The machine, at its first instruction.</param>
/// <param name="source">Where compiled code comes from; null to interpret everything.</param>
/// <param name="observer">Who watches the run, if anyone.</param>
internal sealed unsafe partial class Dispatcher(Machine machine, RegionSource? source, RunObserver? observer = null)
{
    // The steps between looks at the clock: a millisecond of compiled code, and a few in the interpreter.
    private const long Slice = 1 << 22;

    // No address equals this, so the outermost loop never takes one for a return.
    private const long NoReturn = -1;

    private long _granted;
    private long _lastSample;

    /// <summary>The instructions begun, a faulting one included; null where compiled code did not count its share.</summary>
    public long? Steps => source is null || machine.Settings.IsMetered ? _granted - machine.Fuel : null;

    /// <summary>The instructions that the interpreter executed.</summary>
    public long Interpreted { get; private set; }

    public Ending Run()
    {
        machine.Dispatcher = this;
        machine.ApplyPresets();
        PrepareRegions();
        Refuel();
        long next = machine.Pc;
        while (machine.Ending is null)
        {
            next = Dispatch(next, NoReturn) & ~RegionExit.Unwind;
        }

        return machine.Finish();
    }

    /// <summary>Grants the next slice of steps, or ends the run at a limit.</summary>
    private bool Refuel()
    {
        long left = machine.Settings.MaxSteps - _granted;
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
            machine.Fuel = Math.Min(left, observer?.NextSampleInterval() ?? (machine.Settings.IsInterruptible ? Slice : left));
            _granted += machine.Fuel;
        }

        return machine.Ending is null;
    }

    private Ending StepLimit() =>
        new(EndingKind.StepLimit, ExitStatus.Limit, machine.Pc, $"the limit of {machine.Settings.MaxSteps} steps was reached");
}
