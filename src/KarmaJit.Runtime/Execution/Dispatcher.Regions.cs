using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Execution;

// Passing control between regions and the interpreter.
internal sealed unsafe partial class Dispatcher
{
    private CodeMap _code = null!;
    private byte* _memory;
    private RegionCode? _absent;
    private bool _hasFloor;

    // Where the last call that did not come straight back has returned to. It may be another activation of the same
    // function that has got there, and then the guards that the caller has at that address fail for no fault of theirs.
    private long _lastDetour = NoReturn;

    // A host's calls may each come from another thread, and asking how much stack that has would slow a short one. So
    // they take the least, until regions have had to unwind.
    private int _stackBytes = HostStack.LeastBytes;
    private bool _asksForStack;

    /// <summary>Whether the host's latest call came from a handler of the guest's system call.</summary>
    public bool IsNested { get; set; }

    /// <summary>Makes a guest's call for the floor, where the size of the code matters more than its speed.</summary>
    /// <returns>The same as <see cref="FinishCall"/>.</returns>
    [HotPath]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool Call(Machine machine, uint target, uint returnSite)
    {
        RegionCode[] entries = machine.Entries;
        long next = target < entries.Length ? entries[target](machine, machine.Memory, target) : target;
        return next == returnSite || FinishCall(machine, next, returnSite);
    }

    /// <summary>
    /// What a region calls when its callee has not come straight back: it is missing, or has left its region.
    /// </summary>
    /// <returns>Whether the guest has arrived at the return site. If not, the region must unwind.</returns>
    [HotPath]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool FinishCall(Machine machine, long next, uint returnSite)
    {
        next = machine.Dispatcher!.Continue(next, returnSite);
        machine.Dispatcher._lastDetour = next;
        if (next != returnSite)
        {
            machine.Pc = (uint)next;
        }

        return next == returnSite;
    }

    /// <summary>
    /// Runs regions and the interpreter until the guest arrives at an address, or everything has to unwind.
    /// </summary>
    private long Dispatch(long next, long returnSite)
    {
        // A host may come in from any thread, and from within a call of its own.
        nuint outerLimit = machine.StackLimit;
        int allowance = _asksForStack && !IsNested ? HostStack.Allowance() : _stackBytes;
        machine.StackLimit = (nuint)(&outerLimit) - (nuint)allowance;
        try
        {
            next = Continue(next, returnSite);
        }
        catch (InvalidProgramException) when (_code.IsInstalled(machine.Pc))
        {
            // RyuJIT has rejected a compiled program's region on its first call, which is made with the state saved.
            _code.Uninstall(machine.Pc);
            machine.NeverHandOverAt(machine.Pc);
            next = machine.Pc | RegionExit.Unwind;
        }

        machine.StackLimit = outerLimit;
        return next;
    }

    [HotPath]
    private long Continue(long next, long returnSite)
    {
        while (next != returnSite && (next & RegionExit.Unwind) == 0)
        {
            RegionCode[] entries = machine.Entries;
            next = (ulong)next < (ulong)entries.Length && (object)entries[next] != _absent
                ? entries[next](machine, _memory, (uint)next)
                : Step(next, returnSite);
        }

        return next != returnSite && (next & RegionExit.AtSavedPc) != 0 ? machine.Pc | RegionExit.Unwind : next;
    }

    /// <summary>Moves on from an address that compiled code cannot take: by finding some, or by interpreting.</summary>
    private long Step(long next, long returnSite)
    {
        int retired = _code.Retired;
        machine.Pc = (uint)next;
        if ((next & (RegionExit.Missed | RegionExit.Cold)) != 0)
        {
            NoteSideExit(next);
        }

        if ((next & RegionExit.Interpret) != 0)
        {
            observer?.LeftBlock(*(uint*)(machine.State + Machine.BlockStartOffset), machine.Pc);
            if (machine.Ending is null)
            {
                Interpret(returnSite, _hasFloor);
            }
        }
        else if ((next & RegionExit.Cold) != 0)
        {
            machine.Profile?.NoteArrival(machine.Pc);
        }
        else if (machine.NeedsInterpreter || !machine.IsHot(machine.Pc) || !TryInstall())
        {
            machine.Profile?.NoteArrival(machine.Pc);
            Interpret(returnSite, _hasFloor && _code.IsInstalled(machine.Pc & ~(Region.EntrySpacing - 1)));
        }

        // Fuel runs out anywhere, and a region is wanted only where jumps lead.
        while (machine.Ending is null && (machine.NeedsInterpreter || (machine.Fuel == 0 && machine.Pc != returnSite)))
        {
            Interpret(returnSite, isFloorNear: false);
        }

        // A retired region may be waiting for a call to return, and must not go on.
        return machine.Pc | (machine.Ending is not null || _code.Retired != retired ? RegionExit.Unwind : 0);
    }

    /// <summary>
    /// Looks for a region at the machine's address, and returns false if the interpreter has to go on.
    /// </summary>
    private bool TryInstall()
    {
        // A wild jump can lead to any address. The interpreter faults there, and no table of entries has to reach it.
        uint pc = machine.Pc;
        if (pc >= Math.Max(machine.Layout.Cells, machine.Layout.CodeSize))
        {
            return false;
        }

        // A region that has just become ready may well hold this address, so give it a chance before asking for more.
        int retryAfter = source?.Threshold ?? int.MaxValue;
        if (!InstallWhatIsReady() && source?.Find(machine, out retryAfter) is { } found)
        {
            _code.TryInstall(found);
        }

        // Compiling spends no steps, so the deadline could otherwise go unseen for long.
        if (machine.Settings.IsInterruptible && machine.Deadline.HasPassed)
        {
            machine.Interrupt(pc);
            return true;
        }

        bool isInstalled = _code.IsInstalled(pc);
        machine.HandOverAfter(pc, isInstalled ? 0 : retryAfter);
        return isInstalled;
    }

    /// <param name="returnSite">The address that a caller waits for.</param>
    /// <param name="isFloorNear">Whether to go no further than the floor's next entry, even if nothing jumps.</param>
    private void Interpret(long returnSite, bool isFloorNear)
    {
        if (machine.Fuel == 0 && !Refuel())
        {
            return;
        }

        // It has to stop at the address that a caller waits for, and that borrows the address's count.
        bool isAwaited = returnSite != NoReturn;
        int borrowed = machine.HeatAt((uint)returnSite);
        if (isAwaited)
        {
            machine.HandOverAt((uint)returnSite);
        }

        long fuel = machine.Fuel;
        if (observer is not null)
        {
            InterpretObserved(observer);
        }
        else if (isFloorNear)
        {
            InterpretAtMost(Region.EntrySpacing - (machine.Pc % Region.EntrySpacing));
        }
        else if (Statistics is not null)
        {
            while (InterpretAtMost(RunStatistics.StepsPerSample))
            {
            }
        }
        else
        {
            machine.Interpret();
        }

        Interpreted += fuel - machine.Fuel;
        if (isAwaited)
        {
            machine.HandOverAfter((uint)returnSite, borrowed);
        }

        // An installed entry stays hot for good, so its count must not be left to wrap around.
        if (machine.HasHandedOver())
        {
            machine.HandOverAt(machine.Pc);
        }
    }

    /// <summary>Returns whether the interpreter would have gone on.</summary>
    private bool InterpretAtMost(long steps)
    {
        uint start = machine.Pc;
        long heldBack = Math.Max(0, machine.Fuel - steps);
        long granted = machine.Fuel -= heldBack;
        machine.Interpret();
        Statistics?.NoteInterpreted(start, granted - machine.Fuel);
        bool ranOut = machine.Fuel == 0;
        machine.Fuel += heldBack;
        return ranOut && heldBack > 0 && machine.Ending is null && !machine.HasHandedOver();
    }

    private void InterpretObserved(RunObserver observer)
    {
        long fuel = machine.Fuel;
        do
        {
            observer.Interpreting(machine);
            machine.Step();
            fuel -= 1 - machine.Fuel;
        }
        while (fuel > 0 && !machine.HasHandedOver() && machine.Ending is null);
        machine.Fuel = fuel;
    }

    private bool InstallWhatIsReady()
    {
        bool any = false;
        while (source?.Collect() is { } ready)
        {
            _code.TryInstall(ready);
            any = true;
        }

        return any;
    }

    private void NoteSideExit(long exit)
    {
        bool hasMissed = (exit & RegionExit.Missed) != 0;
        if (hasMissed && machine.Pc == _lastDetour)
        {
            _lastDetour = NoReturn;
            return;
        }

        if (hasMissed)
        {
            Statistics?.NoteFailedGuard(machine.Pc);
        }

        InstallWhatIsReady();
        if (source!.AfterSideExit(machine, (uint)(exit >>> RegionExit.EntryShift), hasMissed) is { } better)
        {
            _code.TryInstall(better);
        }
    }

    private void PrepareRegions()
    {
        _code = machine.Code;
        _absent = _code.Absent;
        _memory = machine.Memory;
        _hasFloor = source?.HasFloor == true;
        int threshold = source?.Threshold ?? int.MaxValue;
        for (int i = 0; threshold != 0 && i < machine.Heat.Length; i++)
        {
            machine.Heat[i] = threshold;
        }
    }
}
