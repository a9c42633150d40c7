using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tools.Debugging;

/// <summary>
/// Moves a machine forwards and backwards, an instruction at a time. Each instruction is executed once, and the words of
/// state and memory that it changed are kept. Going back, and forwards again, only swaps those words: so a read gives
/// the same input again, and no output or other effect is repeated.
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
        _moments.Add(new Moment(machine.Pc, Depth: 0, FirstChange: 0));
    }

    /// <summary>How many instructions lie between the start and the present.</summary>
    public long Now { get; private set; }

    /// <summary>The calls made before the present, less the returns.</summary>
    public int Depth => _moments[Now].Depth;

    // The state and the memory are one block.
    private ulong* Words => (ulong*)_machine.State;

    private long Latest => _moments.End - 1;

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

    private bool IsWithinLimits()
    {
        if (Now == _machine.Settings.MaxSteps)
        {
            _machine.Ending = new Ending(EndingKind.StepLimit, ExitStatus.Limit, _machine.Pc, $"the limit of {Now} steps was reached");
        }
        else if (Now % StepsBetweenChecks == 0 && _machine.Deadline.HasPassed)
        {
            _machine.Interrupt(_machine.Pc);
        }

        return (_ending = _machine.Ending) is null;
    }

    private void Execute()
    {
        int depth = Depth + _inspector.DepthChange(_machine);
        bool wasScattered = _machine.NeedsInterpreter;
        new Span<ulong>(Words, StateWords).CopyTo(_before);
        _machine.Step();
        for (int word = 0; word < StateWords; word++)
        {
            if (Words[word] != _before[word])
            {
                _changes.Add(new Change { Word = word, Value = _before[word] });
            }
        }

        _ending = _machine.Ending;
        _moments.Add(new Moment(_machine.Pc, depth, _changes.End));
        Now++;

        // A machine that compiled code cannot run has state outside the block, which no swap would bring back.
        _moments.Start = wasScattered || _machine.NeedsInterpreter ? Now : Math.Max(_moments.Start, Now - MaxSteps);
        while (_changes.End - _moments[_moments.Start].FirstChange > MaxChanges)
        {
            _moments.Start++;
        }

        _changes.Start = _moments[_moments.Start].FirstChange;
    }

    private void BeforeStore(uint address, int cells)
    {
        long first = Machine.StateBytes + ((long)address << _machine.Layout.CellShift);
        long end = first + ((long)cells << _machine.Layout.CellShift);
        for (int word = (int)(first / sizeof(ulong)); (long)word * sizeof(ulong) < end; word++)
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

    /// <summary>The point before an instruction; that instruction's changes start at <paramref name="FirstChange"/>.</summary>
    private readonly record struct Moment(uint Pc, int Depth, long FirstChange);

    /// <summary>The value that a word has on the other side of the present.</summary>
    private struct Change
    {
        public int Word;
        public ulong Value;
    }
}
