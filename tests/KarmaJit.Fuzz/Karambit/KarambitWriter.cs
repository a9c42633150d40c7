using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Machines.Karambit;

namespace KarmaJit.Fuzz.Karambit;

/// <summary>
/// Writes one Karambit program: loops, tables indexed by rewriting operands, and subroutines that return the same way.
/// </summary>
internal sealed class KarambitWriter(Dice dice)
{
    private const int Subroutines = 2;
    private const int MaxStatements = 60;
    private const int MaxDepth = 2;

    private readonly List<string> _lines = [];

    // The address of the next byte, which a return needs as a number.
    private uint _here = KarambitImage.DefaultOrigin;
    private int _labels;
    private int _statements;
    private int _routine;
    private int _depth;

    // Most such choices end in a fault, so they are rare enough for loops to get hot first.
    private bool IsWild => dice.OneIn(100);

    private int Register => dice.Below(KarambitMachine.Registers);

    private int Byte => dice.Pick(0, 1, 255, dice.Below(256));

    public string[] Write()
    {
        _lines.Add("start:");
        Loop(dice.Between(1, 80), Block);
        Add(dice.OneIn(4) ? Opcode.Jmp : Opcode.Hlt, "brink");
        for (_routine = 1; _routine <= Subroutines; _routine++)
        {
            _lines.Add($"routine{_routine}:");
            Block();
            AddBytes($"return{_routine}_", (int)Opcode.Jmp, 0, 0);
        }

        AddBytes("text", 104, 233, dice.Below(256), 0);

        // The image ends with a jump to the last bytes of memory, which it writes first, so that they lie above the
        // code.
        _lines.Add("brink:");
        int[] last = dice.Pick<int[]>(
            [0x10, 1, 2], [0x32, 0, 0], [0x40, 0], [0x11, 0, 0], [0x11, 0, 255, 255], [0xff], [0x40]);
        for (int i = 0; i < last.Length; i++)
        {
            StoreByte($"{0x10000 - last.Length + i}", last[i]);
        }

        Add(Opcode.Jmp, $"{0x10000 - last.Length}");
        return [.. _lines];
    }

    private void Add(Opcode opcode, string operands)
    {
        InstructionInfo info = InstructionSet.Describe(opcode);
        _lines.Add(info.Length == 1 ? info.Name! : $"{info.Name} {operands}");
        _here += info.Length;
    }

    /// <summary>Writes bytes, each under a label made of a name and its offset.</summary>
    private void AddBytes(string name, params int[] bytes)
    {
        _lines.AddRange(bytes.SelectMany((value, offset) => new[] { $"{name}{offset}:", $".byte {value}" }));
        _here += (uint)bytes.Length;
    }

    private void StoreByte(string address, int value)
    {
        int register = Register;
        Add(Opcode.Ldi, $"R{register}, {value}");
        Add(Opcode.Stm, $"R{register}, {address}");
    }

    private string NewLabel() => $"l{_labels++}_";

    private void Block()
    {
        for (int count = dice.Between(2, 7); count > 0 && _statements++ < MaxStatements; count--)
        {
            dice.Pick<Action>(
                Arithmetic, Arithmetic, Arithmetic, Access, Indexed, Rewritten, Skip, Skip,
                Call, SystemCall, InnerLoop)();
        }
    }

    private void Arithmetic()
    {
        if (IsWild)
        {
            int opcode = dice.Pick((int)dice.Pick(Enum.GetValues<Opcode>()), Byte);
            AddBytes(NewLabel(), opcode, dice.Below(6), dice.Below(6));
        }
        else if (dice.OneIn(2))
        {
            Add(dice.Pick(Opcode.Mov, Opcode.Add, Opcode.Sub, Opcode.Cmp), $"R{Register}, R{Register}");
        }
        else
        {
            Add(dice.Pick(Opcode.Ldi, Opcode.Addi, Opcode.Subi, Opcode.Cmpi), $"R{Register}, {Byte}");
        }
    }

    private void Access()
    {
        string address = IsWild
            ? $"{KarambitImage.DefaultOrigin + dice.Below(200)}"
            : dice.Pick("0", "0x100", "0x101", "0x4000", "0xffff", "text2");
        Add(dice.Pick(Opcode.Ldm, Opcode.Stm), $"R{Register}, {address}");
    }

    // The table lies below the code, above it or, rarely, in it.
    private void Indexed()
    {
        string name = NewLabel();
        int page = IsWild ? 2 : dice.Pick(0x01, 0x40, 0xff);
        Add(Opcode.Stm, $"R{Register}, {name}2");
        if (dice.OneIn(3))
        {
            StoreByte(name + 3, dice.Pick(page, 0x41));
        }

        AddBytes(name, (int)dice.Pick(Opcode.Ldm, Opcode.Stm), Register, 0, page);
    }

    // Any byte of an instruction changes, before or after it runs, and in some rounds only.
    private void Rewritten()
    {
        (string name, string after) = (NewLabel(), NewLabel());
        Opcode[] opcodes = [Opcode.Ldi, Opcode.Addi, Opcode.Subi, Opcode.Cmpi];
        (int opcode, int register) = ((int)dice.Pick(opcodes), Register);
        bool changesFirst = dice.OneIn(2);
        if (!changesFirst)
        {
            AddBytes(name, opcode, register, Byte);
        }

        int offset = dice.Below(3);
        Add(dice.Pick(Opcode.Jz, Opcode.Jnz), after);
        if (offset == 2 || IsWild)
        {
            Add(Opcode.Stm, $"R{Register}, {name}{offset}");
        }
        else
        {
            StoreByte(name + offset, offset == 0 ? (int)dice.Pick(opcodes) : Register);
        }

        _lines.Add(after + ":");
        if (changesFirst)
        {
            AddBytes(name, opcode, register, Byte);
        }
    }

    private void Skip()
    {
        string after = NewLabel();
        if (!dice.OneIn(3))
        {
            Add(Opcode.Cmpi, $"R{Register}, {Byte}");
            Arithmetic();
        }

        Add(dice.Pick(Opcode.Jz, Opcode.Jnz, Opcode.Jz, Opcode.Jnz, Opcode.Jmp), after);
        Block();
        _lines.Add(after + ":");
    }

    private void Call()
    {
        const uint CallLength = 17;
        if (_routine < Subroutines)
        {
            int callee = dice.Between(_routine + 1, Subroutines);
            uint back = _here + CallLength + (IsWild ? 1u : 0);
            StoreByte($"return{callee}_1", (byte)back);
            StoreByte($"return{callee}_2", (int)(back >> 8));
            Add(dice.OneIn(5) ? Opcode.Jnz : Opcode.Jmp, $"routine{callee}");
        }
    }

    private void SystemCall()
    {
        int call = dice.Pick(0, 0, 1, 2, 3, 3, 5, 6, dice.OneIn(2) ? 4 : 7);
        if (call == (int)Syscall.Plot && dice.OneIn(2))
        {
            Add(Opcode.Ldi, $"R0, {dice.Between(37, 40)}");
            Add(Opcode.Ldi, $"R1, {dice.Between(18, 20)}");
        }

        if (dice.OneIn(10))
        {
            string name = NewLabel();
            AddBytes(name, (int)Opcode.Sys, call);
            StoreByte(name + 1, dice.Below(4));
        }
        else
        {
            Add(Opcode.Sys, $"{call}");
        }
    }

    private void InnerLoop()
    {
        if (_depth < MaxDepth)
        {
            Loop(dice.Between(1, 5), Block);
        }
    }

    private void Loop(int rounds, Action body)
    {
        string top = NewLabel();
        string counter = $"{0x10 + (_routine * MaxDepth) + _depth++}";
        StoreByte(counter, rounds);
        _lines.Add(top + ":");
        body();
        int register = Register;
        Add(Opcode.Ldm, $"R{register}, {counter}");
        Add(Opcode.Subi, $"R{register}, 1");
        Add(Opcode.Stm, $"R{register}, {counter}");
        Add(Opcode.Cmpi, $"R{register}, 0");
        Add(Opcode.Jnz, top);
        _depth--;
    }
}
