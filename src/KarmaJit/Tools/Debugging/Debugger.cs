namespace KarmaJit.Tools.Debugging;

/// <summary>Runs a machine in either direction until something stops it, and tells what did.</summary>
/// <param name="isInterrupted">Asked between the instructions of a move. It may add and delete stops.</param>
internal sealed class Debugger(Debuggee debuggee, Func<bool> isInterrupted)
{
    private Breakpoint[] _breakpoints = [];
    private Watchpoint[] _watchpoints = [];
    private int _numbered;

    public IEnumerable<Stop> Stops => _breakpoints.Concat<Stop>(_watchpoints).OrderBy(stop => stop.Number);

    private Timeline Timeline => debuggee.Timeline;

    public Stop Break(uint address, string subject, Func<bool>? condition)
    {
        _breakpoints = [.. _breakpoints, new Breakpoint(++_numbered, subject, address, condition)];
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

    /// <summary>Goes to just after the present function's return or, backwards, to just before its call.</summary>
    public Arrival Finish(bool backwards)
    {
        int depth = Timeline.Depth > 0 ? Timeline.Depth : throw new CommandException("no call is under way");
        return Move(backwards, () => Timeline.Depth < depth);
    }

    public Arrival Continue(bool backwards) => Move(backwards, () => false);

    /// <summary>Goes on, except that a breakpoint at the very first instruction counts.</summary>
    public Arrival Run() => Timeline.Now == 0 && Array.FindAll(_breakpoints, IsHit) is [_, ..] hits
        ? new Arrival(debuggee.Here, hits, [])
        : Continue(backwards: false);

    private Arrival Move(bool backwards, Func<bool> hasArrived)
    {
        if (!backwards && debuggee.Machine.Ending is not null)
        {
            throw new CommandException(
                "the program has ended", "'reverse-step' and 'reverse-continue' go back, and 'restart' starts again");
        }

        // What the user has set since the last move is no news to them.
        Array.ForEach(_watchpoints, watchpoint => watchpoint.Value = debuggee.Read(watchpoint.Slot));
        List<(Watchpoint, ulong)> changes = [];
        uint from;
        bool hasMoved;
        bool isDone;
        do
        {
            from = debuggee.Machine.Pc;
            hasMoved = backwards ? Timeline.TryRewind() : debuggee.TryAdvance();
            NoteChanges(changes);
            isDone = debuggee.Machine.Ending is not null
                || (hasMoved ? hasArrived() || changes.Count > 0 || IsAtBreakpoint() : backwards);
        }
        while (!isDone && hasMoved && !isInterrupted());
        debuggee.Machine.Output.Flush();
        return new Arrival(backwards ? debuggee.Machine.Pc : from, Array.FindAll(_breakpoints, IsHit), [.. changes])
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

    private bool IsAtBreakpoint()
    {
        foreach (Breakpoint breakpoint in _breakpoints)
        {
            if (IsHit(breakpoint))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsHit(Breakpoint breakpoint) =>
        breakpoint.Address == debuggee.Machine.Pc
        && debuggee.Machine.Ending is null
        && breakpoint.Condition?.Invoke() != false;
}
