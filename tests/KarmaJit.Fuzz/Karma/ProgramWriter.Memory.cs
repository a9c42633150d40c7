using KarmaJit.Runtime.Karma;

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

    /// <summary>A counted walk over an array, which may end at the edge of memory, of the code or of the stack, or run over it.</summary>
    private void ArrayLoop()
    {
        if (_loops == MaxLoops)
        {
            Indexed();
            return;
        }

        int length = _dice.Pick(1, 3, 8, 20);
        int stride = _dice.Pick(1, 1, 1, 2, 3, -1, -1, -2);
        int span = length * Math.Abs(stride);
        int first = _dice.Below(8) switch
        {
            0 or 1 => LastCell - span + _dice.Pick(-30, -30, -1, 0, 1, 2) + (stride < 0 ? span : 0),
            2 => stride < 0 ? _listing.Size + span + _dice.Between(5, 40) : _dice.Between(-1, _listing.Size),
            _ => Heap + (stride < 0 ? span : 0),
        };
        int offset = _dice.Pick(0, 0, 1, -1, Heap);
        int start = first - offset;
        WithCounter(index =>
        {
            int bound = RegisterBeside(_registers);
            LoadWord(index, start);
            if (_dice.OneIn(3))
            {
                // The walk moves on with every round of the loop around it.
                Emit($"{(stride < 0 ? "sub" : "add")} r{index} r{Masked(_dice.Pick(1, 7, 63), bound)} 0");
            }

            int end = start + (length * stride);
            bool inRegister = end > 524287 || _dice.OneIn(3);
            if (inRegister)
            {
                LoadWord(bound = 8, end);
            }

            string top = _listing.NewLabel();
            Place(top);
            for (int i = _dice.Between(1, 3); i > 0; i--)
            {
                (_dice.OneIn(3) ? Body : (Action)(() => Access(index, offset + _dice.Pick(0, 0, 0, 1, -1))))();
            }

            Emit(stride < 0 ? $"subi r{index} {-stride}" : $"addi r{index} {stride}");
            Emit(inRegister ? $"cmp r{index} r{bound} 0" : $"cmpi r{index} {end}");
            Emit($"{(stride < 0 ? _dice.Pick("jg", "jg", "jge", "jne") : _dice.Pick("jl", "jl", "jle", "jne"))} {top}");
        });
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
