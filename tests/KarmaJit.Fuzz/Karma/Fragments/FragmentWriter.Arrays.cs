namespace KarmaJit.Fuzz.Karma.Fragments;

// Counted walks over arrays, whose checks a translator would like to make once.
internal sealed partial class FragmentWriter
{
    // Only the high half of a pair at r7 disturbs it.
    private const int BoundRegister = 8;

    /// <summary>
    /// A walk that may end at the edge of memory, of the code or of the stack, or just over it, and whose index may
    /// wrap around.
    /// </summary>
    private void ArrayLoop()
    {
        if (_loops == MaxLoops)
        {
            Indexed();
            return;
        }

        if (_loops == 0 && Dice.OneIn(12))
        {
            WithCounter(Lap);
            return;
        }

        int length = Dice.Pick(1, 3, 8, 20);
        int stride = Dice.Pick(1, 1, 1, 2, 3, -1, -1, -2);
        int scale = Dice.Pick(1, 1, 1, 1, 2, 3, -1);
        int travel = length * stride * scale;
        int lowest = Dice.Below(8) switch
        {
            0 or 1 or 2 => LastCell - Math.Abs(travel) + Dice.Pick(-30, -8, -1, 0, 1, 2, 3),
            3 => Dice.Between(-2, 1),
            4 => Listing.Size + Dice.Between(0, 40),
            _ => Heap,
        };
        int first = lowest - Math.Min(travel, 0);
        int span = length * stride;
        int start = Dice.Pick(first, first, 0, 1, -span, Dice.Between(-4, 4) - span, int.MaxValue - (span / 2));
        int origin = first - (start * scale);
        WithCounter(index => Walk(index, start, stride, start + span, () => Element(index, scale, origin)));
    }

    /// <summary>
    /// An index that strides through all 2^32 values, and is used before and after it wraps around to the heap.
    /// </summary>
    private void Lap(int index)
    {
        const int Stride = 1 << 23;
        int scratch = Register();
        int offset = Dice.Pick(0, 8, -8);
        string top = NewLabel();
        string skip = NewLabel();
        LoadWord(index, Heap);
        LoadWord(BoundRegister, Dice.Between(510, 514));
        Place(top);
        Emit($"mov r{scratch} r{index} {offset}");
        Emit($"cmpi r{scratch} {Heap + offset}");
        Emit($"jg {skip}");
        Access(index, offset);
        Place(skip);
        LoadWord(scratch, Dice.Pick(Stride, -Stride));
        Emit($"add r{index} r{scratch} 0");
        Emit($"subi r{BoundRegister} 1");
        Emit($"cmpi r{BoundRegister} 0");
        Emit($"jne {top}");
    }

    private void Walk(int index, int start, int stride, int end, Action element)
    {
        LoadWord(index, start);
        bool inRegister = end is < -524287 or > 524287 || Dice.OneIn(2);
        if (inRegister)
        {
            LoadWord(BoundRegister, end);
        }

        if (Dice.OneIn(2))
        {
            // An end that moves with the loop around this one is no constant, and reaches the edge only when the code
            // is hot.
            int moved = inRegister && Dice.OneIn(2) ? BoundRegister : index;
            Emit($"{Dice.Pick("add", "sub")} r{moved} r{Masked(Dice.Pick(1, 3, 7), Register())} 0");
        }

        string top = NewLabel();
        string done = NewLabel();
        string compare = inRegister ? $"cmp r{index} r{BoundRegister} 0" : $"cmpi r{index} {end}";
        (string stay, string leave) = Dice.OneIn(4) ? ("jne", "jeq")
            : stride < 0 ? Dice.Pick(("jg", "jle"), ("jge", "jl"))
            : Dice.Pick(("jl", "jge"), ("jle", "jg"));
        bool testsFirst = Dice.OneIn(3);
        string? side = SideEntrance();
        Place(top);
        if (testsFirst)
        {
            Emit(compare);
            Emit($"{leave} {done}");
        }

        PlaceIfAny(side);
        element();
        Emit(stride < 0 ? $"subi r{index} {-stride}" : $"addi r{index} {stride}");
        if (Dice.OneIn(2))
        {
            Dice.Pick(element, Body, () => IfElse(element))();
        }

        if (!testsFirst)
        {
            Emit(compare);
        }

        Emit($"{(testsFirst ? "jmp" : stay)} {top}");
        Place(done);
    }

    private void Element(int index, int scale, int origin)
    {
        if (scale == 1 && origin is > short.MinValue and < short.MaxValue)
        {
            Access(index, origin + Dice.Pick(0, 0, 0, 1, -1));
            return;
        }

        int pointer = Register();
        if (scale == 3)
        {
            Emit($"mov r{pointer} r{index} 0");
            Emit($"muli r{pointer} 3");
            int[] parts = [origin / 3, origin / 3, origin - (origin / 3 * 2)];
            Array.ForEach(parts, part => Emit($"addi r{pointer} {Math.Clamp(part, -524288, 524287)}"));
        }
        else
        {
            LoadWord(pointer, origin);
            Array.ForEach(new int[Math.Abs(scale)], _ => Emit($"{(scale < 0 ? "sub" : "add")} r{pointer} r{index} 0"));
        }

        Access(pointer, 0);
    }
}
