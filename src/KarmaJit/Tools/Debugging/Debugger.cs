using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tools.Debugging;

/// <summary>Runs a machine in either direction until something stops it, and says what did.</summary>
internal sealed class Debugger(Machine machine, LoadedProgram program, MachineView view, Action<string> say)
{
    private readonly Timeline _timeline = new(machine, program.Guest.Inspector);
    private Breakpoint[] _breakpoints = [];
    private Watchpoint[] _watchpoints = [];
    private volatile bool _isInterrupted;
    private int _numbered;

    public IEnumerable<Stop> Stops => _breakpoints.Concat<Stop>(_watchpoints).OrderBy(stop => stop.Number);

    /// <summary>Whether the machine is on the move. Any thread may ask.</summary>
    public bool IsRunning { get => Volatile.Read(ref field); private set => Volatile.Write(ref field, value); }

    /// <summary>Stops the machine at the next instruction. Any thread may call it.</summary>
    public void Interrupt() => _isInterrupted = true;

    public Stop Break(uint address, string subject, Func<bool>? condition)
    {
        _breakpoints = [.. _breakpoints, new Breakpoint(++_numbered, subject, address, condition)];
        return _breakpoints[^1];
    }

    public Stop Watch(string subject, Func<ulong> read, int bytes)
    {
        _watchpoints = [.. _watchpoints, new Watchpoint(++_numbered, subject, read, bytes)];
        return _watchpoints[^1];
    }

    public void Delete(Func<Stop, bool> isMeant)
    {
        _breakpoints = Array.FindAll(_breakpoints, stop => !isMeant(stop));
        _watchpoints = Array.FindAll(_watchpoints, stop => !isMeant(stop));
    }

    public void Step(long count, bool backwards) => Move(backwards, () => --count == 0);

    /// <summary>Steps, and takes a call with all that it does as one step.</summary>
    public void Next(long count, bool backwards)
    {
        int depth = _timeline.Depth;
        Move(backwards, () =>
        {
            depth = Math.Min(depth, _timeline.Depth);
            return _timeline.Depth == depth && --count == 0;
        });
    }

    /// <summary>Goes to just after the present function's return or, backwards, to just before its call.</summary>
    public void Finish(bool backwards)
    {
        int depth = _timeline.Depth > 0 ? _timeline.Depth : throw new CommandException("no call is under way");
        Move(backwards, () => _timeline.Depth < depth);
    }

    public void Continue(bool backwards) => Move(backwards, () => false);

    /// <summary>Goes on, except that a breakpoint at the very first instruction counts.</summary>
    public void Run()
    {
        if (_timeline.Now == 0 && Array.Exists(_breakpoints, IsHit))
        {
            Report(machine.Pc, backwards: false);
        }
        else
        {
            Continue(backwards: false);
        }
    }

    private void Move(bool backwards, Func<bool> hasArrived)
    {
        if (!backwards && machine.Ending is not null)
        {
            throw new CommandException("the program has ended", "'reverse-step' and 'reverse-continue' go back");
        }

        _isInterrupted = false;
        IsRunning = true;
        uint from;
        bool hasMoved;
        do
        {
            from = machine.Pc;
            hasMoved = backwards ? _timeline.TryRewind() : _timeline.TryAdvance();
        }
        while (hasMoved && machine.Ending is null && !hasArrived() && !IsStopped());
        IsRunning = false;
        machine.Output.Flush();
        if (backwards && !hasMoved)
        {
            say(_timeline.Now == 0 ? "This is the start of the program." : $"The history goes back no further than this, step {_timeline.Now}.");
        }

        Report(backwards ? machine.Pc : from, backwards);
    }

    private bool IsStopped()
    {
        bool isStopped = _isInterrupted;
        foreach (Breakpoint breakpoint in _breakpoints)
        {
            isStopped |= IsHit(breakpoint);
        }

        foreach (Watchpoint watchpoint in _watchpoints)
        {
            isStopped |= watchpoint.Read() != watchpoint.Value;
        }

        return isStopped;
    }

    private bool IsHit(Breakpoint breakpoint) => breakpoint.Address == machine.Pc && machine.Ending is null && breakpoint.Condition?.Invoke() != false;

    /// <param name="crossed">The last instruction that was done or undone.</param>
    /// <param name="backwards">Whether it was undone.</param>
    private void Report(uint crossed, bool backwards)
    {
        foreach (Watchpoint watchpoint in _watchpoints.Where(watchpoint => watchpoint.Read() != watchpoint.Value))
        {
            (string was, string now) = (Values.Decimal(watchpoint.Value, watchpoint.Bytes), Values.Decimal(watchpoint.Read(), watchpoint.Bytes));
            say($"{watchpoint}: " + (backwards ? $"the next instruction changes it from {now} to {was}" : $"changed from {was} to {now} at {view.Place(crossed)}"));
            watchpoint.Value = watchpoint.Read();
        }

        foreach (Breakpoint breakpoint in _breakpoints.Where(IsHit))
        {
            say($"Breakpoint {breakpoint.Number}");
        }

        if (_isInterrupted)
        {
            say("Interrupted");
        }

        IEnumerable<string> lines = machine.Ending switch
        {
            null => view.Position(),
            { Kind: EndingKind.Exited or EndingKind.OutputClosed } ending => [$"The program ended with status {ending.Status} after {_timeline.Now} steps."],
            _ => EndingText.Of(machine, program.Map).TrimEnd('\n').Split('\n'),
        };
        foreach (string line in lines)
        {
            say(line);
        }
    }
}
