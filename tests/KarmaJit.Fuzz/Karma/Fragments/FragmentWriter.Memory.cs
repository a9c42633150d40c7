using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma.Fragments;

// Fragments that load and store. They keep to a few cells, so that accesses by different routes meet.
internal sealed partial class FragmentWriter
{
    private string? _variable;

    private string AccessName() => Dice.Pick("load", "load", "store", "store", "store");

    private void Access(int pointer, int offset) =>
        Emit($"{AccessName()}r{(Dice.OneIn(5) ? "2" : "")} r{Register()} r{pointer} {offset}");

    private string GlobalAddress() =>
        Slips ? $"{Dice.Pick(0, LastCell - 1, LastCell)}"
        : Dice.OneIn(10) ? $"{LastCell - Dice.Between(1, 8)}"
        : Dice.OneIn(3) && Dialect != Dialect.Early && !_strict
            ? _variable ??= Listing.Constant($"uint64 {Dice.Word()}")
        : $"{Heap + Dice.Below(4)}";

    private void Global() => Emit($"{AccessName()}{(Dice.OneIn(4) ? "2" : "")} r{Register()} {GlobalAddress()}");

    private void Indexed()
    {
        int index = Masked(Dice.Pick(1, 3, 7, 255), Register());
        if (Dice.OneIn(4))
        {
            // The range that the mask allows ends at the last cell, or just past it.
            Emit($"subi r{index} -524288");
            Emit($"addi r{index} {524288 - Dice.Pick(2, 4, 7, 8, 9, 256)}");
            Access(index, Dice.Pick(0, 0, 1, -1));
        }
        else
        {
            Access(index, Heap + Dice.Below(2));
        }
    }

    /// <summary>
    /// An access through a pointer between two direct accesses of a cell at which it sometimes points.
    /// </summary>
    private void Aliasing()
    {
        int pointer = Masked(Dice.Pick(1, 3), Register());
        int value = RegisterBeside(pointer);
        if (Dice.OneIn(2))
        {
            int cell = Heap + Dice.Below(3);
            Emit($"{AccessName()} r{value} {cell}");
            Emit($"{AccessName()}r r{RegisterBeside(pointer)} r{pointer} {Heap}");
            Emit($"{AccessName()} r{Register()} {cell}");
            return;
        }

        Push(value);
        Emit($"add r{pointer} r14 {Dice.Between(-2, 0)}");
        if (Dice.OneIn(3))
        {
            // Once the pointer has been in memory, nothing shows that it came from r14.
            Emit($"store r{pointer} {Heap + 9}");
            Emit($"load r{pointer} {Heap + 9}");
        }

        Access(pointer, 0);
        Pop(Register());
    }

    /// <summary>
    /// Keeps the lesser of two values in a cell too, which may become a select. Another store may have reached that
    /// cell just before, or the comparison may be all that keeps its address in memory.
    /// </summary>
    private void ExtremeInCell()
    {
        int[] r = Dice.Shuffled([.. Enumerable.Range(0, 9)]);
        (int best, int other, int pointer) = (r[0], r[1], r[2]);
        Emit($"mov r{pointer} r{Source()} 0", $"andi r{pointer} 1", $"mov r{other} r{Source()} {Dice.Below(3)}");
        for (int i = Dice.Below(3); i > 0; i--)
        {
            Store(Source());
        }

        if (Dice.OneIn(3))
        {
            Emit($"lc r{best} 8", $"muli r{other} {Dice.Pick(1, MaxImmediate)}");
            pointer = other;
        }

        string end = NewLabel();
        Emit($"cmp r{other} r{best} 0", $"{Dice.Pick("jge", "jge", "jg", "jl")} {end}", $"mov r{best} r{other} 0");
        Store(best);
        Place(end);
        Emit($"load r{other} {Heap + Dice.Below(2)}", $"add r{best} r{other} 0", $"store r{best} {Heap + 3}");

        void Store(int value) =>
            Emit(Dice.OneIn(3) ? $"store r{value} {Heap + Dice.Below(2)}" : $"storer r{value} r{pointer} {Heap}");
    }

    private void DoubleThroughMemory()
    {
        int from = Math.Min(Pair(), 14);
        int to = Math.Min(Pair(), 14);
        if (Dice.OneIn(2))
        {
            MakeDouble(from);
        }

        Push(from + 1);
        Push(from);
        if (Dice.OneIn(3))
        {
            Body();
        }

        Emit($"{Dice.Pick("loadr2", "loadr2", "storer2")} r{Pair()} r14 {Dice.Pick(1, 1, 1, 0)}");
        Pop(to);
        Pop(to + 1);
        Emit($"{Dice.Pick("addd", "muld", "cmpd")} r{Pair()} r{to} 0");
    }

    /// <summary>Stores to the halves of a double in memory, around uses of the whole.</summary>
    private void HalvesOfDouble()
    {
        int cell = Heap + Dice.Below(2);
        int pair = Pair();
        StoreHalf();
        if (_loops < MaxLoops && Dice.OneIn(2))
        {
            CountedLoop(Dice.Between(1, 3), Use);
        }
        else
        {
            Dice.Pick<Action>(Use, () => IfElse(Use))();
        }

        StoreHalf();

        void Use() => Emit($"load2 r{pair} {cell}", $"addd r{Pair()} r{pair} 0");

        void StoreHalf() => Emit($"store r{Source()} {cell + Dice.Pick(0, 1, 1)}");
    }
}
