using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma;

// Fragments that load and store. They keep to a few cells, so that accesses by different routes meet.
internal sealed partial class ProgramWriter
{
    private const int Heap = 4096;

    private string? _variable;

    private string AccessName() => _dice.Pick("load", "load", "store", "store", "store");

    private void Access(int pointer, int offset) =>
        Emit($"{AccessName()}r{(_dice.OneIn(5) ? "2" : "")} r{Register()} r{pointer} {offset}");

    private string GlobalAddress() =>
        Slips ? $"{_dice.Pick(0, LastCell - 1, LastCell)}"
        : _dice.OneIn(10) ? $"{LastCell - _dice.Between(1, 8)}"
        : _dice.OneIn(3) && _dialect != Dialect.Early && !_strict ? _variable ??= _listing.Constant($"uint64 {_dice.Word()}")
        : $"{Heap + _dice.Below(4)}";

    private void Global() => Emit($"{AccessName()}{(_dice.OneIn(4) ? "2" : "")} r{Register()} {GlobalAddress()}");

    private void Indexed()
    {
        int index = Masked(_dice.Pick(1, 3, 7, 255), Register());
        if (_dice.OneIn(4))
        {
            // The range that the mask allows ends at the last cell, or just past it.
            Emit($"subi r{index} -524288");
            Emit($"addi r{index} {524288 - _dice.Pick(2, 4, 7, 8, 9, 256)}");
            Access(index, _dice.Pick(0, 0, 1, -1));
        }
        else
        {
            Access(index, Heap + _dice.Below(2));
        }
    }

    /// <summary>An access through a pointer between two direct accesses of a cell at which it sometimes points.</summary>
    private void Aliasing()
    {
        int pointer = Masked(_dice.Pick(1, 3), Register());
        int value = RegisterBeside(pointer);
        if (_dice.OneIn(2))
        {
            int cell = Heap + _dice.Below(3);
            Emit($"{AccessName()} r{value} {cell}");
            Emit($"{AccessName()}r r{RegisterBeside(pointer)} r{pointer} {Heap}");
            Emit($"{AccessName()} r{Register()} {cell}");
            return;
        }

        Push(value);
        Emit($"add r{pointer} r14 {_dice.Between(-2, 0)}");
        if (_dice.OneIn(3))
        {
            // Once the pointer has been in memory, nothing shows that it came from r14.
            Emit($"store r{pointer} {Heap + 9}");
            Emit($"load r{pointer} {Heap + 9}");
        }

        Access(pointer, 0);
        Pop(Register());
    }

    private void DoubleThroughMemory()
    {
        int from = Math.Min(Pair(), 14);
        int to = Math.Min(Pair(), 14);
        if (_dice.OneIn(2))
        {
            MakeDouble(from);
        }

        Push(from + 1);
        Push(from);
        if (_dice.OneIn(3))
        {
            Body();
        }

        Emit($"{_dice.Pick("loadr2", "loadr2", "storer2")} r{Pair()} r14 {_dice.Pick(1, 1, 1, 0)}");
        Pop(to);
        Pop(to + 1);
        Emit($"{_dice.Pick("addd", "muld", "cmpd")} r{Pair()} r{to} 0");
    }

    /// <summary>Stores to the halves of a double in memory, around uses of the whole.</summary>
    private void HalvesOfDouble()
    {
        int cell = Heap + _dice.Below(2);
        int pair = Pair();
        StoreHalf();
        if (_loops < MaxLoops && _dice.OneIn(2))
        {
            CountedLoop(_dice.Between(1, 3), Use);
        }
        else
        {
            _dice.Pick<Action>(Use, () => IfElse(Use))();
        }

        StoreHalf();

        void Use() => EmitAll($"load2 r{pair} {cell}", $"addd r{Pair()} r{pair} 0");

        void StoreHalf() => Emit($"store r{Source()} {cell + _dice.Pick(0, 1, 1)}");
    }

    private void LoadWord(int register, int value)
    {
        if (value is >= -524288 and <= 524287)
        {
            Emit($"lc r{register} {value}");
        }
        else
        {
            Emit($"lc r{register} {value >> 16}");
            Emit($"shli r{register} 16");
            Emit($"ori r{register} {value & 0xffff}");
        }
    }
}
