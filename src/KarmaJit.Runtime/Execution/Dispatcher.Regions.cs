using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Execution;

// Passing control between regions and the interpreter.
internal sealed unsafe partial class Dispatcher
{
    // A guest can nest 350,000 calls and a stack overflow kills the process, so calls between regions nest only this
    // deep on the host. Then all of them return, and the guest carries on from its own stack.
    private const int MaxDepth = 128;

    // A region whose checks fail this often is translated again, cautiously; each further time takes eight times as many.
    private const int MissesBeforeRetry = 32;
    private const int MaxAttempts = 8;

    private CodeMap _code = null!;
    private byte* _memory;
    private Dictionary<long, Misses>? _misses;
    private int _depth;

    /// <summary>What compiled code calls for a guest call that its region does not hold.</summary>
    /// <returns><paramref name="returnSite"/> if the guest has arrived there; otherwise what the calling region must return.</returns>
    [HotPath]
    public static long Call(Machine machine, uint target, uint returnSite)
    {
        Dispatcher self = machine.Dispatcher!;
        if (self._depth == MaxDepth)
        {
            return target | RegionExit.Unwind;
        }

        self._depth++;
        long next = self.Dispatch(target, returnSite);
        self._depth--;
        return next;
    }

    [HotPath]
    private long Dispatch(long next, long returnSite)
    {
        long entered = next;
        while (next != returnSite)
        {
            RegionCode?[] entries = _code.Entries;
            if ((ulong)next < (ulong)entries.Length && entries[next] is { } region)
            {
                entered = next;
                next = region(machine, _memory);
            }
            else if ((next & RegionExit.Unwind) != 0)
            {
                break;
            }
            else
            {
                next = Step(next, entered, returnSite);
            }
        }

        return next;
    }

    /// <summary>Moves on from an address that compiled code cannot take: by finding some, or by interpreting.</summary>
    private long Step(long next, long entered, long returnSite)
    {
        int retired = _code.Retired;
        machine.Pc = (uint)next;
        if ((next & RegionExit.Missed) != 0)
        {
            CountMiss(entered);
        }

        if ((next & RegionExit.Interpret) != 0)
        {
            observer?.LeftBlock(*(uint*)(machine.State + Machine.BlockStartOffset), machine.Pc);
            if (machine.Ending is null)
            {
                Interpret(returnSite);
            }
        }
        else if (machine.NeedsInterpreter || --machine.HeatAt(machine.Pc) >= 0 || !TryInstall())
        {
            Interpret(returnSite);
        }

        // Fuel runs out anywhere, and a region is wanted only where jumps lead.
        while (machine.Ending is null && (machine.NeedsInterpreter || (machine.Fuel == 0 && machine.Pc != returnSite)))
        {
            Interpret(returnSite);
        }

        // A retired region may be waiting for a call to return, and must not go on.
        return machine.Pc | (machine.Ending is not null || _code.Retired != retired ? RegionExit.Unwind : 0);
    }

    private bool TryInstall()
    {
        // A wild jump can lead to any address. The interpreter faults there, and no table of entries has to reach it.
        uint pc = machine.Pc;
        if (pc >= Math.Max(machine.Layout.Cells, machine.Layout.CodeSize))
        {
            return false;
        }

        int retryAfter = source?.Threshold ?? int.MaxValue;

        // A region that has just become ready may well hold this address, so give it a chance before asking for more.
        Region? region = source?.Collect() ?? source?.Find(machine, _misses is null ? 0 : MissesAt(pc).Attempts, out retryAfter);
        machine.HeatAt(pc) = retryAfter;
        return region is not null && _code.TryInstall(region) && region.Entry == pc;
    }

    private void Interpret(long returnSite)
    {
        if (machine.Fuel == 0 && !Refuel())
        {
            return;
        }

        // The interpreter stops only where it finds heat, and it has to stop at the address that a caller waits for.
        int unused = 0;
        ref int heat = ref returnSite == NoReturn ? ref unused : ref machine.HeatAt((uint)returnSite);
        int savedHeat = heat;
        heat = 0;
        long fuel = machine.Fuel;
        if (observer is null)
        {
            machine.Interpret();
        }
        else
        {
            InterpretObserved(observer);
        }

        heat = savedHeat;
        Interpreted += fuel - machine.Fuel;

        // An installed entry stays hot for good, so its count must not be left to wrap around.
        ref int arrived = ref machine.HeatAt(machine.Pc);
        arrived = Math.Max(arrived, 0);
    }

    private void InterpretObserved(RunObserver observer)
    {
        long fuel = machine.Fuel;
        int heat;
        do
        {
            observer.Interpreting(machine);
            machine.Step();
            fuel -= 1 - machine.Fuel;
            heat = machine.HeatAt(machine.Pc);
        }
        while (fuel > 0 && heat >= 0 && machine.Ending is null);
        machine.Fuel = fuel;
    }

    private void CountMiss(long entry)
    {
        Misses misses = MissesAt(entry);
        if (misses.Attempts < MaxAttempts && ++misses.Count >= MissesBeforeRetry << (3 * misses.Attempts))
        {
            misses.Attempts++;
            _code.Uninstall((uint)entry);
        }
    }

    private Misses MissesAt(long entry)
    {
        _misses ??= [];
        return _misses.TryGetValue(entry, out Misses? misses) ? misses : _misses[entry] = new Misses();
    }

    private sealed class Misses
    {
        public int Count { get; set; }

        public int Attempts { get; set; }
    }

    private void PrepareRegions()
    {
        _code = machine.Code;
        _memory = machine.Memory;
        int threshold = source?.Threshold ?? int.MaxValue;
        for (int i = 0; threshold != 0 && i < machine.Heat.Length; i++)
        {
            machine.Heat[i] = threshold;
        }
    }
}
