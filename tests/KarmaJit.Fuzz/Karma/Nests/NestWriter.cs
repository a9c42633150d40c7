using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma.Nests;

/// <summary>
/// Writes a nest of counted loops that only just stays legal. Its divisors, shift counts and addresses are fit in every
/// iteration that runs, and unfit in the one before the first or after the last, so a pass that moves work or a fact
/// to another iteration shows. Each step feeds the next, and the rows that the loops read and write overlap.
/// </summary>
internal sealed partial class NestWriter : Writer
{
    // The cells from the heap's start that hold data at first.
    private const int Filled = 96;

    // Pairs: the inner loop's sum, a scratch pair, and the sum of all sums.
    private readonly int _sum, _scratch, _total;

    // The three loops' counters, the inner loop's pointer, the last step's result, and an operand for the next.
    private readonly int _round, _outer, _inner, _pointer, _value, _operand;

    // A small number from the input, and what turns the counter into its distance from the end.
    private readonly int _unknown, _bias;

    private readonly int _first, _last, _step;

    // The kinds of step in this program: those that compute the value, and those that touch memory or branch.
    private readonly Action[] _computations, _effects;

    private bool _isNested;

    public NestWriter(Dice dice, Dialect dialect)
        : base(dice, dialect)
    {
        int[] pairs = dice.Shuffled(0, 2, 4, 6, 8, 10, 12);
        (_sum, _scratch, _total) = (pairs[0], pairs[1], pairs[2]);
        int[] r = dice.Shuffled([.. pairs[3..].SelectMany(pair => new[] { pair, pair + 1 })]);
        (_round, _outer, _inner, _pointer, _value, _operand) = (r[0], r[1], r[2], r[3], r[4], r[5]);
        (_unknown, _bias) = (r[6], r[7]);

        _step = dice.Pick(1, 1, 1, 2, 2, 4, 8) * dice.Pick(1, -1);
        int travel = Math.Abs(_step) * dice.Between(1, 8);
        int lowest = dice.Pick(0, 0, 0, 1, 2, 8, -travel / 2, Heap, Heap, LastCell - travel);
        (_first, _last) = _step > 0 ? (lowest, lowest + travel) : (lowest + travel, lowest);
        _computations = dice.Shuffled<Action>(Quotient, Quotient, Shift, Mask, Mix)[..dice.Between(1, 2)];
        _effects = dice.Shuffled<Action>(Lookup, Update, Skippable, Cycle, Cycle)[..dice.Between(1, 2)];
    }

    private int Lowest => Math.Min(_first, _last);

    private int Highest => Math.Max(_first, _last);

    public override string[] Write()
    {
        (string again, string top) = (NewLabel(), NewLabel());
        Place("main");
        FillRows();
        Emit($"syscall r{_unknown} 100", $"andi r{_unknown} {Dice.Pick(-1, 63)}");
        Emit($"lc r{_round} {Dice.Pick(1, 2, 12, 40)}");
        Place(again);
        Disguise(_bias, _last + _step);
        LoadWord(_outer, _first);
        Place(top);
        if (!Dice.OneIn(4))
        {
            // Otherwise each iteration depends on the one before, and little can be moved.
            Emit($"mov r{_value} r{_outer} {Dice.Below(99)}");
        }

        Steps(Dice.Pick(0, 1, 1), Lookup);
        Steps(Dice.Pick(0, 1, 1, 1, 2), Dice.OneIn(5) ? [AnyStep] : _computations);
        InnerLoop();
        Steps(Dice.Pick(0, 1, 1, 2), Dice.OneIn(5) ? [AnyStep] : _effects);
        CloseOuterLoop(top);
        Emit($"add r{_unknown} r{_round} 0", $"subi r{_round} 1", $"cmpi r{_round} 0", $"jne {again}");
        Emit($"syscall r{_total} 103", $"syscall r{_value} 0");
        return Listing.Finish("main");
    }

    private void FillRows()
    {
        string top = NewLabel();
        Emit($"lc r{_inner} 0");
        Place(top);
        Emit($"itod r{_scratch} r{_inner} 1", $"storer2 r{_scratch} r{_inner} {Heap}");
        Emit($"addi r{_inner} 2", $"cmpi r{_inner} {Filled}", $"jl {top}");
    }

    private void CloseOuterLoop(string top)
    {
        // An order would have to wrap around to end a count through zero.
        bool canOrder = Math.Min(Lowest, _last + _step) >= 0;
        (string stay, int limit) = !canOrder || Dice.OneIn(3) ? ("jne", _last + _step)
            : Dice.OneIn(2) ? (_step > 0 ? "jl" : "jg", _last + _step)
            : (_step > 0 ? "jle" : "jge", _last);
        Emit($"addi r{_outer} {_step}");
        if (limit > MaxImmediate || Dice.OneIn(6))
        {
            LoadWord(_operand, limit);
            Emit($"cmp r{_outer} r{_operand} 0");
        }
        else
        {
            Emit($"cmpi r{_outer} {limit}");
        }

        Emit($"{stay} {top}");
    }

    /// <summary>
    /// Sums a row of doubles, or now and then of words, starting from what the steps before computed.
    /// </summary>
    private void InnerLoop()
    {
        bool ofDoubles = !Dice.OneIn(5);
        Emit($"itod r{_sum} r{Dice.Pick(_value, _value, _value, _outer)} {Dice.Below(2)}");
        Sweep(ofDoubles ? Dice.Pick(2, 2, 2, 4, -2) : Dice.Pick(1, -1, 2), hasSideEntrance: Dice.OneIn(10), () =>
        {
            if (ofDoubles)
            {
                Emit($"loadr2 r{_scratch} r{_pointer} 0", $"{Dice.Pick("addd", "addd", "subd")} r{_sum} r{_scratch} 0");
            }
            else
            {
                Emit($"loadr r{_scratch} r{_pointer} 0", $"add r{_value} r{_scratch} 0");
            }

            if (!ofDoubles || Dice.OneIn(8))
            {
                AnyStep();
            }
        });
        Emit($"addd r{_total} r{_sum} 0");
    }

    /// <summary>A short loop whose pointer starts near the outer iteration's row.</summary>
    private void Sweep(int stride, bool hasSideEntrance, Action body)
    {
        (string top, string side) = (NewLabel(), NewLabel());
        int length = Dice.Between(2, 8);
        bool isCounted = Dice.OneIn(2);
        PointAtRow(_pointer);
        Emit(isCounted ? $"lc r{_inner} {length}" : $"mov r{_inner} r{_pointer} {length * stride}");
        if (hasSideEntrance)
        {
            EnterAt(Dice.Shuffled(top, side));
        }

        _isNested = true;
        Place(top);
        if (hasSideEntrance)
        {
            Action[] halves = Dice.Shuffled(body, Dice.Pick(body, Mix, Mix));
            halves[0]();
            Place(side);
            body = halves[1];
        }

        body();
        _isNested = false;
        Emit($"addi r{_pointer} {stride}");
        Emit(isCounted
            ? [$"subi r{_inner} 1", $"cmpi r{_inner} 0", $"jne {top}"]
            : [$"cmp r{_pointer} r{_inner} 0", $"{Dice.Pick("jne", stride > 0 ? "jl" : "jg")} {top}"]);
    }

    private void PointAtRow(int register) => Offset(register, Heap + 16 - Lowest + (2 * Dice.Between(-2, 4)));

    /// <summary>Sets a register to the outer counter plus a constant.</summary>
    private void Offset(int register, int by)
    {
        LoadWord(register, by);
        Emit($"add r{register} r{_outer} 0");
    }

    private void EnterAt(string[] either)
    {
        Branch(either[0]);
        Emit($"jmp {either[1]}");
    }

    private void Branch(string target)
    {
        int tested = Dice.Pick(_unknown, _unknown, _round, _value, _outer);
        Emit($"cmpi r{tested} {Dice.Pick(0, 1, 5, 32)}", $"{AnyCondition()} {target}");
    }
}
