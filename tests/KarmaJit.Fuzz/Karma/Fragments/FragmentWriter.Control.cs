namespace KarmaJit.Fuzz.Karma.Fragments;

// Fragments that branch and loop.
internal sealed partial class FragmentWriter
{
    private const int MaxLoops = 3;

    private int _loops;

    /// <summary>The register that counts the innermost loop.</summary>
    private int Counter => 12 - _loops;

    private void Compare() => Emit(Dice.Below(6) switch
    {
        0 => $"cmpd r{Pair()} r{Pair()} 0",
        1 => $"cmpi r{Masked(Dice.Pick(1, 3), Register())} {Dice.Below(2)}",
        2 or 3 => $"cmpi r{Source()} {Immediate()}",
        _ => $"cmp r{Source()} r{Source()} {Modifier()}",
    });

    /// <summary>
    /// A conditional jump. Its flags may be left over from long ago, or their operands overwritten since.
    /// </summary>
    private void Branch(string target)
    {
        if (!Dice.OneIn(6))
        {
            Compare();
        }

        if (Dice.OneIn(5))
        {
            Arithmetic();
        }

        Emit($"{AnyCondition()} {target}");
    }

    private void IfElse(Action arm)
    {
        string otherwise = NewLabel();
        Branch(otherwise);
        arm();
        if (Dice.OneIn(2))
        {
            string end = NewLabel();
            Emit($"jmp {end}");
            Place(otherwise);
            arm();
            otherwise = end;
        }

        Place(otherwise);
    }

    private void Conditional() => IfElse(Body);

    /// <summary>Arms short enough to become selects.</summary>
    private void Diamond() => IfElse(() =>
    {
        for (int i = Dice.Between(1, 2); i > 0; i--)
        {
            Dice.Pick<Action>(
                Arithmetic, Arithmetic, Arithmetic, Arithmetic, Shift, Global, Local, Compare, DoubleArithmetic)();
        }
    });

    private void Loop()
    {
        if (HasRoom && _loops < MaxLoops)
        {
            CountedLoop(Dice.Between(1, 6), Body);
        }
        else
        {
            Diamond();
        }
    }

    private void WithCounter(Action<int> loop)
    {
        _loops++;
        int counter = Counter;
        bool isCallers = !_frame.IsMain;
        if (isCallers)
        {
            Emit($"push r{counter} 0");
            _pushed++;
        }

        loop(counter);
        if (isCallers)
        {
            Emit($"pop r{counter} 0");
            _pushed--;
        }

        _loops--;
    }

    private void CountedLoop(int rounds, Action body) => WithCounter(counter =>
    {
        string top = NewLabel();
        string end = NewLabel();
        bool up = Dice.OneIn(2);
        bool testsFirst = Dice.OneIn(3);
        string compare = $"cmpi r{counter} {(up ? rounds : 0)}";
        Emit($"lc r{counter} {(up ? 0 : rounds)}");
        string? side = SideEntrance();
        Place(top);
        if (testsFirst)
        {
            Emit(compare);
            Emit($"{Dice.Pick("jeq", up ? "jge" : "jle")} {end}");
        }

        PlaceIfAny(side);
        body();
        if (Dice.OneIn(8))
        {
            Branch(end);
        }

        Emit($"{(up ? "addi" : "subi")} r{counter} 1");
        if (!testsFirst)
        {
            Emit(compare);
        }

        Emit($"{(testsFirst ? "jmp" : Dice.Pick("jne", up ? "jl" : "jg"))} {top}");
        Place(end);
    });

    /// <summary>Now and then, a branch past the top of the loop that comes next, to a label for its middle.</summary>
    private string? SideEntrance()
    {
        string? side = Dice.OneIn(8) ? NewLabel() : null;
        if (side is not null)
        {
            Branch(side);
        }

        return side;
    }

    private void Knot()
    {
        if (HasRoom && _loops < MaxLoops)
        {
            WithCounter(counter => Tangle(counter, Branch, Body));
        }
        else
        {
            Diamond();
        }
    }

    /// <summary>A use that a branch makes safe, and perhaps the same use where the branch says nothing.</summary>
    private void ProvedUse()
    {
        int value = Dice.OneIn(2) ? Source() : Masked(63, Register());
        int pair = Dice.Below(8);
        string skip = NewLabel();
        Action use = UseUnderTest(value, pair, skip);
        if (Dice.OneIn(3))
        {
            Body();
        }

        use();
        Place(skip);
        if (Dice.OneIn(3))
        {
            Sometimes(use);
        }
    }

    /// <summary>
    /// A jump to any earlier label, which makes loops with several entries and functions that share code.
    /// </summary>
    private void Goto() => Sometimes(() => Branch(Dice.Pick([.. Listing.Placed])));

    /// <summary>Something that may well be fatal, put off until the code is hot.</summary>
    private void LateSurprise() => Sometimes(AnyInstruction);

    private void Sometimes(Action rare)
    {
        string skip = NewLabel();
        Emit($"cmpi r11 {Dice.Pick(1, 3, 9, 36)}");
        Emit($"jne {skip}");
        rare();
        Place(skip);
    }

    private void JumpTable()
    {
        string table = NewLabel();
        string end = NewLabel();
        string[] cases = [.. Enumerable.Range(0, Dice.Between(2, 4)).Select(_ => NewLabel())];
        int index = Masked(cases.Length == 4 ? 3 : Dice.Pick(1, cases.Length - 1), Register());
        if (Dice.OneIn(2))
        {
            Emit($"add r15 r{index} 0");
        }
        else
        {
            int target = RegisterBeside(index);
            LoadAddress(target, table);
            Emit($"add r{target} r{index} 0");
            Emit($"mov r15 r{target} 0");
        }

        Place(table);
        Array.ForEach(cases, label => Emit($"jmp {label}"));
        foreach (string label in cases)
        {
            Place(label);
            (Dice.OneIn(4) ? Body : (Action)Arithmetic)();
            if (!Dice.OneIn(4))
            {
                Emit($"jmp {end}");
            }
        }

        Place(end);
    }

    /// <summary>Reads r14 or r15 as a value, or skips an instruction by one of the odd ways to write r15.</summary>
    private void SpecialRegister()
    {
        int register = Math.Min(Register(), 14);
        string reader = Dice.Pick("mov", "add", "xor", "cmp", "itod", "loadr");
        string[] instructions = Dice.Below(8) switch
        {
            0 => [$"{reader} r{register} r{Dice.Between(13, 15)} {Dice.Between(-2, 0)}"],
            1 => ["addi r15 1"],
            2 => ["push r15 2", "pop r15 0"],
            3 =>
            [
                $"mov r{register} r14 0", $"mov r{register + 1} r15 3",
                $"store2 r{register} {Heap}", $"load2 r14 {Heap}",
            ],
            4 => ["push r14 0", "pop r14 0"],
            5 => [$"storer2 r14 r14 -1", $"loadr2 r{register} r14 -1"],
            6 when !Dialect.HasFrames => ["push r15 2", "ret 0"],
            _ => [$"add r15 r{Masked(1, register)} 0"],
        };
        Emit(instructions);
        Arithmetic();
    }
}
