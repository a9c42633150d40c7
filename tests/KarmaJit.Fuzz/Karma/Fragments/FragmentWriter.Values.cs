using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma.Fragments;

// Fragments that compute: integers, doubles, input and output.
internal sealed partial class FragmentWriter
{
    // The top 16 bits of 0, -0, 1, -1, 1/2, 2^31, 2^32, -2^63, a huge and a tiny number, the infinities, and quiet and
    // signalling NaNs.
    private static readonly int[] DoubleTops =
    [
        0, 0x8000, 0x3ff0, 0xbff0, 0x3fe0, 0x41e0, 0x41f0, 0xc3e0, 0x7fef, 0x0001,
        0x7ff0, 0xfff0, 0x7ff8, 0xfff8, 0x7ff4,
    ];

    private static readonly string[] WithRegister = ["add", "add", "sub", "xor", "and", "or", "mul", "mov", "mov"];
    private static readonly string[] WithImmediate =
        ["addi", "addi", "subi", "xori", "andi", "ori", "muli", "lc", "not"];

    /// <summary>Gives a register a value. One that is read cannot be folded away.</summary>
    private void Seed(int register) =>
        Emit(Dice.OneIn(3) ? $"lc r{register} {Immediate()}" : $"syscall r{register} 100");

    private void Arithmetic() => Emit(Dice.OneIn(2)
        ? $"{Dice.Pick(WithRegister)} r{Register()} r{Source()} {Modifier()}"
        : $"{Dice.Pick(WithImmediate)} r{Register()} {Immediate()}");

    /// <summary>Puts a few bits of some changing value in a register.</summary>
    private int Masked(int mask, int register)
    {
        Emit($"mov r{register} r{Source()} {Modifier()}");
        if (!Slips)
        {
            Emit($"andi r{register} {mask}");
        }

        return register;
    }

    private void Shift()
    {
        int value = Register();
        string name = Dice.Pick("shl", "shr");
        Emit(Dice.OneIn(2)
            ? $"{name}i r{value} {(Slips ? Immediate() : Dice.Below(32))}"
            : $"{name} r{value} r{Masked(Dice.Pick(7, 15, 31, 31), RegisterBeside(value))} {Dice.Pick(0, 0, 0, 0, 1)}");
    }

    private void Division()
    {
        int pair = Register();
        int divisor = Dice.OneIn(2)
            ? Dice.Pick(1, 2, 3, 7, 10, 16, 641, 65536, -1, -524288)
            : Immediate() | (Slips ? 0 : 1);
        int high = Math.Min(pair + 1, KarmaMachine.InstructionPointer);
        if (!Slips)
        {
            Emit(Dice.Below(6) switch
            {
                0 => $"lc r{high} {Math.Max(divisor - 1, -524288)}",
                1 => $"andi r{high} {Dice.Pick(1, 1, 3, 255)}",
                2 => $"muli r{pair} {Dice.Pick(1, 2, divisor)}",
                _ => $"lc r{high} 0",
            });
        }

        if (Dice.OneIn(2))
        {
            Emit($"divi r{pair} {divisor}");
            return;
        }

        int source = RegisterBeside(pair);
        Emit(Dice.Pick($"lc r{source} {divisor}", $"ori r{source} {divisor}", $"mov r{source} r{Source()} 1"));
        Emit($"div r{pair} r{source} {(Dice.OneIn(6) ? Modifier() : 0)}");
    }

    private void CompilerIdiom()
    {
        int first = Dice.Below(7);
        var idioms = new Idioms(this, first, first + 1, first + 2);
        int address = (first + 3) % 9;
        Emit($"mov r{address} r{Source()} 0", $"andi r{address} 15", $"addi r{address} {4 * Heap}");
        idioms.Any(Register(), Source(), Source(), address);
    }

    /// <summary>A register for a double: mostly an even one, so that not every pair overlaps another.</summary>
    private int Pair() => Dice.OneIn(6) ? Register() : Register() & ~1;

    private void MakeDouble(int pair)
    {
        if (Dice.OneIn(4) && pair < KarmaMachine.InstructionPointer)
        {
            Emit($"lc r{pair + 1} {Dice.Pick<int>(DoubleTops)}");
            Emit($"shli r{pair + 1} 16");
            Emit($"lc r{pair} {Dice.Pick(0, 0, 1, -1)}");
        }
        else if (Dice.OneIn(3) && Dialect != Dialect.Early)
        {
            string value = Dice.Pick(
                "0.1", "-2.5", "3", "1e300", "-1e-300", "4294967295", "4294967294.5", "-0.5", "inf", "nan");
            Emit($"load2 r{pair} {Listing.Constant("double " + value)}");
        }
        else
        {
            Emit($"itod r{pair} r{Source()} {Dice.Pick(1, Modifier())}");
        }
    }

    private void DoubleArithmetic()
    {
        int left = Pair();
        int right = Pair();
        string name = Dice.Pick("addd", "subd", "muld", "divd");
        if (name == "divd" ? !Slips : Dice.OneIn(2))
        {
            MakeDouble(right);
        }

        Emit($"{name} r{left} r{right} {Modifier()}");
        if (Dice.OneIn(5))
        {
            Emit($"dtoi r{Register()} r{Dice.Pick(left, right)} 0");
        }
        else if (Dice.OneIn(4) && left < 14)
        {
            int copy = Pair() & ~1;
            Emit($"mov r{copy} r{left} 0");
            Emit($"mov r{copy + 1} r{left + 1} 0");
        }
    }

    private void InputOutput()
    {
        int code = Dice.Between((int)Syscall.ScanInt, (int)Syscall.PutChar);
        int register = code == (int)Syscall.PutChar ? Masked(Dice.Pick(127, 255, 255, 256), Register()) : Register();
        Emit($"syscall r{register} {code}");
    }

    /// <summary>Any instruction of the dialect, with any operands.</summary>
    private void AnyInstruction()
    {
        InstructionInfo row = Dice.Pick<InstructionInfo>(InstructionSet.All);
        int receiver = Dice.Below(KarmaMachine.Registers);
        string address = Dice.OneIn(2)
            ? Dice.Pick([.. Listing.Placed])
            : $"{Dice.Pick(0, Heap, LastCell - 1, LastCell)}";
        Emit(row.Format switch
        {
            _ when Dialect.CodeOf(row.Opcode) < 0 || row.Opcode == Opcode.Syscall =>
                $"syscall r{receiver} {Dice.Between(100, 105)}",
            _ when row.Opcode == Opcode.Ret => $"ret {Dice.Below(3)}",
            Format.RR => $"{row.Name} r{receiver} r{Dice.Below(KarmaMachine.Registers)} {Modifier()}",
            Format.RI => $"{row.Name} r{receiver} {Immediate()}",
            Format.RM => $"{row.Name} r{receiver} {address}",
            _ => $"{row.Name} {address}",
        });
    }
}
