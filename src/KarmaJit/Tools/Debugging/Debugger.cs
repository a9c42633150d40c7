namespace KarmaJit.Tools.Debugging;

/// <summary>Runs a machine in either direction until something stops it, and tells what did.</summary>
/// <param name="isInterrupted">Asked between the instructions of a move. It may add and delete stops.</param>
internal sealed class Debugger(Debuggee debuggee, Func<bool> isInterrupted)
{
    private Breakpoint[] _breakpoints = [];
    private Watchpoint[] _watchpoints = [];
    private int _numbered;

    public IEnumerable<Stop> Stops => _breakpoints.Concat<Stop>(_watchpoints).OrderBy(stop => stop.Number);

    /// <summary>The direction of the latest move, for conditions that count or print.</summary>
    public bool IsGoingBack { get; private set; }

    private Timeline Timeline => debuggee.Timeline;

    public Stop Break(uint[] addresses, string subject, Func<bool>? condition)
    {
        _breakpoints = [.. _breakpoints, new Breakpoint(++_numbered, subject, addresses, condition)];
        return _breakpoints[^1];
    }

    public Stop Watch(Slot slot, string subject, Func<bool>? condition)
    {
        var watchpoint = new Watchpoint(++_numbered, subject, slot, condition) { Value = debuggee.Read(slot) };
        _watchpoints = [.. _watchpoints, watchpoint];
        return watchpoint;
    }

    public void Delete(Func<Stop, bool> isMeant)
    {
        _breakpoints = Array.FindAll(_breakpoints, stop => !isMeant(stop));
        _watchpoints = Array.FindAll(_watchpoints, stop => !isMeant(stop));
    }

    public Arrival Step(long count, bool backwards) => Move(backwards, () => --count == 0);

    /// <summary>Steps, and takes a call with all that it does as one step.</summary>
    public Arrival Next(long count, bool backwards)
    {
        int depth = Timeline.Depth;
        return Move(backwards, () =>
        {
            depth = Math.Min(depth, Timeline.Depth);
            return Timeline.Depth == depth && --count == 0;
        });
    }

    /// <summary>Steps by the lines of a compiled source or, where there are none, by instructions.</summary>
    /// <param name="entersCalls">Whether it stops at the lines of the functions that are called.</param>
    public Arrival StepLines(long count, bool backwards, bool entersCalls)
    {
        if (debuggee.Program.Map is not { } map || map.OriginAt(debuggee.Here) is not { } from)
        {
            return entersCalls ? Step(count, backwards) : Next(count, backwards);
        }

        int depth = Timeline.Depth;
        return Move(backwards, () =>
        {
            uint pc = debuggee.Machine.Pc;
            if ((!entersCalls && Timeline.Depth > depth) || map.OriginAt(pc) is not { } line)
            {
                return false;
            }

            // A line may come in several parts, as a loop's heading does. A return lands in the middle of one.
            bool isNew = backwards
                ? !line.IsSameLine(map.OriginAt(Timeline.Trail().FirstOrDefault(uint.MaxValue)))
                : !line.IsSameLine(from) || Timeline.Depth != depth;
            if (!(line.Address == pc && (isNew || line == from)) && Timeline.Depth >= depth)
            {
                return false;
            }

            from = line;
            depth = Timeline.Depth;
            return --count == 0;
        });
    }

    /// <summary>Goes to just after the selected function's return or, backwards, to just before its call.</summary>
    public Arrival Finish(bool backwards)
    {
        int depth = Timeline.Depth - debuggee.Frame;
        return depth > 0
            ? Move(backwards, () => Timeline.Depth < depth)
            : throw new CommandException("no call is under way");
    }

    public Arrival Continue(bool backwards) => Move(backwards, () => false);

    /// <summary>Goes on, except that a breakpoint at the very first instruction counts.</summary>
    public Arrival Run() => Timeline.Now == 0 && Hits() is [_, ..] hits
        ? new Arrival(debuggee.Here, hits, [])
        : Continue(backwards: false);

    private Arrival Move(bool backwards, Func<bool> hasArrived)
    {
        if (!backwards && debuggee.Machine.Ending is not null)
        {
            throw new CommandException(
                "the program has ended", "'reverse-step' and 'reverse-continue' go back, and 'restart' starts again");
        }

        debuggee.Select(0);
        IsGoingBack = backwards;

        // What the user has set since the last move is no news to them.
        Array.ForEach(_watchpoints, watchpoint => watchpoint.Value = debuggee.Read(watchpoint.Slot));
        List<(Watchpoint, ulong)> changes = [];
        Breakpoint[] hits;
        uint from;
        bool hasMoved;
        bool isDone;
        do
        {
            from = debuggee.Machine.Pc;
            hasMoved = backwards ? Timeline.TryRewind() : debuggee.TryAdvance();
            NoteChanges(changes);
            hits = hasMoved ? Hits() : [];
            isDone = debuggee.Machine.Ending is not null
                || (hasMoved ? hasArrived() || changes.Count > 0 || hits.Length > 0 : backwards);
        }
        while (!isDone && hasMoved && !isInterrupted());
        debuggee.Machine.Output.Flush();
        return new Arrival(backwards ? debuggee.Machine.Pc : from, hits, [.. changes])
        {
            IsBackwards = backwards,
            WasInterrupted = !isDone,
            IsOutOfHistory = backwards && !hasMoved,
        };
    }

    private void NoteChanges(List<(Watchpoint, ulong)> changes)
    {
        foreach (Watchpoint watchpoint in _watchpoints)
        {
            ulong value = debuggee.Read(watchpoint.Slot);
            if (value != watchpoint.Value && watchpoint.Condition?.Invoke() != false)
            {
                changes.Add((watchpoint, watchpoint.Value));
            }

            watchpoint.Value = value;
        }
    }

    // A condition is asked once at each arrival.
    private Breakpoint[] Hits()
    {
        Breakpoint[] hits = [];
        foreach (Breakpoint breakpoint in _breakpoints)
        {
            if (breakpoint.Addresses.AsSpan().Contains(debuggee.Machine.Pc) && debuggee.Machine.Ending is null
                && breakpoint.Condition?.Invoke() != false)
            {
                hits = [.. hits, breakpoint];
            }
        }

        return hits;
    }
}
