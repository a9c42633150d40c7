namespace KarmaJit.Fuzz.Karma.Nests;

// What an iteration does around its inner loop.
internal sealed partial class NestWriter
{
    private void AnyStep() => Dice.Pick(Dice.Pick(_computations, _effects))();

    private void Steps(int count, params Action[] kinds)
    {
        for (int i = 0; i < count; i++)
        {
            Dice.Pick(kinds)();
        }
    }

    private void Mix() => Emit($"{Dice.Pick("add", "xor", "sub")} r{_value} r{Dice.Pick(_outer, _round)} 1");

    /// <summary>A load whose check bounds the counter. The last iteration is mostly at an end of memory.</summary>
    private void Lookup()
    {
        int offset = Dice.OneIn(4) ? Heap - Lowest : _step < 0 != Dice.OneIn(4) ? -Lowest : LastCell - Highest;
        offset += Slips ? Dice.Pick(-1, 1) : 0;
        if (offset is >= short.MinValue and <= short.MaxValue)
        {
            Emit($"loadr r{_operand} r{_outer} {offset}");
        }
        else
        {
            Offset(_operand, offset);
            Emit($"loadr r{_operand} r{_operand} 0");
        }

        Emit($"xor r{Dice.Pick(_value, _total, _total, _total)} r{_operand} 0");
    }

    private void Quotient()
    {
        DistanceToEdge();
        Emit(Dice.Pick($"mov r{_scratch} r{_value} 100", $"lc r{_scratch} {Immediate()}"), $"lc r{_scratch + 1} 0");
        Emit($"div r{_scratch} r{_operand} 0", $"mov r{_value} r{_scratch + Dice.Below(2)} 0");
    }

    private void Shift()
    {
        DistanceToEdge();
        if (Highest - Lowest + Math.Abs(_step) > 32)
        {
            Emit($"shri r{_operand} 2", $"addi r{_operand} 1");
        }

        Emit($"mov r{_value} r{_outer} {Dice.Between(1, 99)}", $"{Dice.Pick("shl", "shr")} r{_value} r{_operand} -1");
    }

    /// <summary>An operation that a range would make needless.</summary>
    private void Mask()
    {
        DistanceToEdge();
        Emit($"subi r{_operand} {Dice.Between(0, 2)}");
        Emit(Dice.Pick($"andi r{_operand} {Dice.Pick(7, 63, MaxImmediate)}", $"shri r{_operand} {Dice.Pick(20, 31)}"));
        Emit($"mov r{_value} r{_operand} 0");
    }

    private void Update()
    {
        PointAtRow(_operand);
        StoreThrough(_operand);
    }

    private void StoreThrough(int pointer) => Emit(Dice.OneIn(2)
        ? $"storer2 r{Dice.Pick(_sum, _total)} r{pointer} 0"
        : $"storer r{Dice.Pick(_value, _outer, _round)} r{pointer} {Dice.Below(2)}");

    private void Skippable()
    {
        string skip = NewLabel();
        Branch(skip);
        Steps(1, [.. _computations, Lookup, Update, Cycle]);
        Place(skip);
    }

    /// <summary>A cycle besides the inner loop: a natural loop, one with a second entrance, or a tangle.</summary>
    private void Cycle()
    {
        if (_isNested)
        {
            Mix();
        }
        else if (Dice.OneIn(3))
        {
            PointAtRow(_pointer);
            _isNested = true;
            Tangle(_inner, Branch, () =>
            {
                Dice.Pick(Touch, Mix)();
                Emit($"addi r{_pointer} {Dice.Between(-1, 3)}");
            });
            _isNested = false;
        }
        else
        {
            Sweep(Dice.Pick(1, 2, 3, -1, -2), hasSideEntrance: Dice.OneIn(2), Touch);
        }

        void Touch() => Dice.Pick(
            () => StoreThrough(_pointer),
            () => StoreThrough(_pointer),
            () => Emit($"loadr r{_operand} r{_pointer} 1", $"add r{_value} r{_operand} 0"),
            () => Steps(1, _computations))();
    }

    /// <summary>
    /// Gives the operand a value that is positive in every iteration, and zero in the one just outside.
    /// </summary>
    private void DistanceToEdge()
    {
        bool fromStart = Dice.OneIn(6);
        int edge = fromStart ? _first - _step : _last + _step;
        bool isAbove = edge > Highest;
        if (fromStart || Dice.OneIn(2))
        {
            Disguise(_operand, edge);
        }
        else
        {
            Emit($"mov r{_operand} r{_bias} 0");
        }

        Emit($"{(isAbove ? "sub" : "add")} r{_operand} r{_outer} 0");
    }

    /// <summary>
    /// Gives a register the bias that turns the counter into its distance from an edge, or one more, in a way of which
    /// passes learn a little, or late.
    /// </summary>
    private void Disguise(int register, int edge)
    {
        int bias = edge > Highest ? edge : -edge;
        switch (Dice.Below(8))
        {
            case 0:
                LoadWord(register, bias);
                break;
            case 1:
                Emit($"load r{register} {Listing.Constant($"uint32 {bias}")}");
                break;
            case 2:
                LoadWord(register, bias);
                Emit($"mov r{_scratch} r{_unknown} 0", $"andi r{_scratch} 1", $"add r{register} r{_scratch} 0");
                break;
            case 3:
                Choose(register, bias, Branch);
                break;
            default:
                // This branch can go only once its test has been found to prove the check in its arm.
                Choose(register, bias, skip => UseUnderTest(Dice.Pick(_unknown, _round), _scratch, skip)());
                break;
        }
    }

    private void Choose(int register, int least, Action<string> branch)
    {
        string done = NewLabel();
        int[] choices = Dice.Shuffled(least, least + 1);
        LoadWord(register, choices[0]);
        branch(done);
        LoadWord(register, choices[1]);
        Place(done);
    }
}
