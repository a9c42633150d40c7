using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tools.Debugging;

/// <summary>
/// Moves a machine forwards and backwards, an instruction at a time. Each instruction is executed once, and the words
/// of state and memory that it changed are kept. Going back, and forwards again, only swaps those words: so a read
/// gives the same input again, and no output or other effect is repeated. An edit starts another future.
/// </summary>
internal sealed unsafe class Timeline
{
    /// <summary>How far back one can go. With their changes, this many steps take about 100 MB.</summary>
    public const int MaxSteps = 1_000_000;

    // A step changes at most six words, unless it copies a block. Many such steps shorten the history.
    private const int MaxChanges = 8 * MaxSteps;

    private const int StepsBetweenChecks = 4096;
    private const int StateWords = Machine.ReservedOffset / sizeof(ulong);

    private readonly Machine _machine;
    private readonly Inspector _inspector;
    private readonly Ring<Moment> _moments = new();
    private readonly Ring<Change> _changes = new();
    private readonly ulong[] _before = new ulong[StateWords];
    private Ending? _ending;

    public Timeline(Machine machine, Inspector inspector)
    {
        _machine = machine;
        _inspector = inspector;
        machine.WriteObserver = BeforeStore;
        machine.ApplyPresets();
        _moments.Add(Present(call: null));
    }

    /// <summary>How many instructions lie between the start and the present.</summary>
    public long Now { get; private set; }

    /// <summary>The innermost call under way. An instruction that ends the run makes none, and ends none.</summary>
    public Call? Call => _moments[Now].Call;

    public int Depth => Call?.Depth ?? 0;

    // The state and the memory are one block.
    private ulong* Words => (ulong*)_machine.State;

    private long Latest => _moments.End - 1;

    /// <summary>The addresses of the instructions that led to the present, the last first.</summary>
    public IEnumerable<uint> Trail()
    {
        for (long moment = Now - 1; moment >= _moments.Start; moment--)
        {
            yield return _moments[moment].Pc;
        }
    }

    /// <summary>The innermost call at the last time that the machine was at an address.</summary>
    public Call? CallAt(uint address)
    {
        long moment = Now;
        while (moment >= _moments.Start && _moments[moment].Pc != address)
        {
            moment--;
        }

        return _moments[moment >= _moments.Start ? moment : Now].Call;
    }

    /// <summary>Goes on by one instruction, unless the run has ended.</summary>
    public bool TryAdvance()
    {
        if (Now < Latest)
        {
            for (long change = _moments[Now].FirstChange; change < _moments[Now + 1].FirstChange; change++)
            {
                Swap(ref _changes[change]);
            }

            MoveTo(Now + 1);
            return true;
        }

        if (_ending is null && IsWithinLimits())
        {
            Execute();
            return true;
        }

        _machine.Ending = _ending;
        return false;
    }

    /// <summary>Goes back by one instruction, unless the history holds no more.</summary>
    public bool TryRewind()
    {
        if (Now == _moments.Start)
        {
            return false;
        }

        for (long change = _moments[Now].FirstChange - 1; change >= _moments[Now - 1].FirstChange; change--)
        {
            Swap(ref _changes[change]);
        }

        MoveTo(Now - 1);
        return true;
    }

    /// <summary>Forgets all that came after the present. The input that was read there will be read again.</summary>
    public void DropFuture()
    {
        if (Now < Latest)
        {
            Moment present = _moments[Now];
            (_moments.End, _changes.End, _ending) = (Now + 1, present.FirstChange, null);
            _machine.Console.Input.Position = present.InputPosition;
            _machine.Input.RestartAt(present.InputPosition);
            _machine.HasReadFailed = present.HasReadFailed;
        }
    }

    /// <summary>Changes the present, as if the last instruction had: going back over that undoes both.</summary>
    /// <param name="change">Sets registers, or calls <see cref="Store"/>.</param>
    public void Edit(Action change)
    {
        DropFuture();
        KeepState();
        change();
        RecordState();
        _moments[Now] = Present(Call);
    }

    /// <param name="offset">In bytes from the first cell.</param>
    public void Store(int offset, ReadOnlySpan<byte> bytes)
    {
        RecordMemory(offset, bytes.Length);
        bytes.CopyTo(_machine.MemoryBytes[offset..]);
    }

    private bool IsWithinLimits()
    {
        if (Now == _machine.Settings.MaxSteps)
        {
            string cause = $"the limit of {Now} steps was reached";
            _machine.Ending = new Ending(EndingKind.StepLimit, ExitStatus.Limit, _machine.Pc, cause);
        }
        else if (Now % StepsBetweenChecks == 0 && _machine.Deadline.HasPassed)
        {
            _machine.Interrupt(_machine.Pc);
        }

        return (_ending = _machine.Ending) is null;
    }

    private void Execute()
    {
        int change = _inspector.DepthChange(_machine);
        bool mayReturn = change < 0 || (change == 0 && _inspector.MayReturn(_machine));
        Call? call = change > 0 ? new Call(_machine.Pc, _machine.Registers(), Call) : Call;
        bool wasScattered = _machine.NeedsInterpreter;
        KeepState();
        _machine.Step();
        _ending = _machine.Ending is null ? null : _machine.Finish();
        RecordState();
        if (_ending is not null)
        {
            call = Call;
        }
        else if (mayReturn && call is not null)
        {
            call = call.ReturningTo(_machine.Pc) is { } ended ? ended.Outer : change < 0 ? call.Outer : call;
        }

        _moments.Add(Present(call));
        Now++;

        // A machine that compiled code cannot run has state outside the block, which no swap would bring back.
        _moments.Start = wasScattered || _machine.NeedsInterpreter ? Now : Math.Max(_moments.Start, Now - MaxSteps);
        while (_changes.End - _moments[_moments.Start].FirstChange > MaxChanges)
        {
            _moments.Start++;
        }

        _changes.Start = _moments[_moments.Start].FirstChange;
    }

    private Moment Present(Call? call) =>
        new(_machine.Pc, call, _changes.End, (int)_machine.Input.Position, _machine.HasReadFailed);

    private void KeepState() => new Span<ulong>(Words, StateWords).CopyTo(_before);

    private void RecordState()
    {
        for (int word = 0; word < StateWords; word++)
        {
            if (Words[word] != _before[word])
            {
                _changes.Add(new Change { Word = word, Value = _before[word] });
            }
        }
    }

    private void BeforeStore(uint address, int cells) =>
        RecordMemory((long)address << _machine.Layout.CellShift, (long)cells << _machine.Layout.CellShift);

    private void RecordMemory(long offset, long bytes)
    {
        long first = Machine.StateBytes + offset;
        for (int word = (int)(first / sizeof(ulong)); (long)word * sizeof(ulong) < first + bytes; word++)
        {
            _changes.Add(new Change { Word = word, Value = Words[word] });
        }
    }

    private void Swap(ref Change change) => (Words[change.Word], change.Value) = (change.Value, Words[change.Word]);

    private void MoveTo(long moment)
    {
        Now = moment;
        _machine.Pc = _moments[moment].Pc;
        _machine.Ending = moment == Latest ? _ending : null;
    }

    /// <summary>The point before an instruction, whose changes start at <paramref name="FirstChange"/>.</summary>
    private readonly record struct Moment(
        uint Pc, Call? Call, long FirstChange, int InputPosition, bool HasReadFailed);

    /// <summary>The value that a word has on the other side of the present.</summary>
    private struct Change
    {
        public int Word;
        public ulong Value;
    }
}
