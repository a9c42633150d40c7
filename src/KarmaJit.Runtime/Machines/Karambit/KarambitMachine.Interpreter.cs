using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Machines.Karambit;

// The reference interpreter. It is the oracle for compiled code, and the only place where a fault is raised.
internal sealed unsafe partial class KarambitMachine
{
    /// <summary>From here up an instruction may reach the end of memory, or be cut off by it.</summary>
    public const uint Brink = KarambitImage.MemoryBytes - InstructionSet.MaxLength;

    public override void Interpret()
    {
        uint* r = _r;
        byte* memory = Memory;
        long fuel = Fuel;
        uint pc = Pc;
        while (fuel > 0)
        {
            fuel--;
            uint at = pc;
            if ((at >= Brink && !CanFetch(at))
                || !Execute(new Instruction(Unsafe.ReadUnaligned<uint>(memory + at)), at, r, ref pc)
                || (pc == KarambitImage.MemoryBytes && !Stop(at)))
            {
                break;
            }
        }

        Pc = pc;
        Fuel = fuel;
    }

    /// <summary>
    /// Executes one instruction, and returns false if that ended the run or jumped to where compiled code should take
    /// over.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Execute(Instruction i, uint at, uint* r, ref uint pc)
    {
        // Each case names its opcode again, which makes its length a constant: the next fetch need not wait for this
        // one.
        return i.Opcode switch
        {
            Opcode.Ldi => Pass(Opcode.Ldi, ref pc) && Set(i.B),
            Opcode.Ldm => Pass(Opcode.Ldm, ref pc) && Set(Memory[i.Address]),
            Opcode.Stm => Pass(Opcode.Stm, ref pc) && Store(i.Address, r[i.A]),
            Opcode.Mov => Pass(Opcode.Mov, ref pc) && Set(r[i.B]),
            Opcode.Add => Pass(Opcode.Add, ref pc) && Set(r[i.A] + r[i.B]),
            Opcode.Addi => Pass(Opcode.Addi, ref pc) && Set(r[i.A] + i.B),
            Opcode.Sub => Pass(Opcode.Sub, ref pc) && Set(r[i.A] - r[i.B]),
            Opcode.Subi => Pass(Opcode.Subi, ref pc) && Set(r[i.A] - i.B),
            Opcode.Cmp => Pass(Opcode.Cmp, ref pc) && Compare(r[i.A], r[i.B]),
            Opcode.Cmpi => Pass(Opcode.Cmpi, ref pc) && Compare(r[i.A], i.B),
            Opcode.Jmp => Jump(i.Target, ref pc),
            Opcode.Jz => Difference == 0 ? Jump(i.Target, ref pc) : Pass(Opcode.Jz, ref pc),
            Opcode.Jnz => Difference != 0 ? Jump(i.Target, ref pc) : Pass(Opcode.Jnz, ref pc),
            Opcode.Sys => SystemCall(at, (Syscall)i.A) && Pass(Opcode.Sys, ref pc),
            Opcode.Hlt or Opcode.OriginalHlt => Stop(at),
            _ => FailOpcode(at),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        bool Pass(Opcode opcode, ref uint pc)
        {
            InstructionInfo info = InstructionSet.Describe(opcode);
            if ((i.Bytes & info.BadRegisterBits) != 0)
            {
                FailRegister(at, i);
                return false;
            }

            pc = at + info.Length;
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        bool Set(uint value)
        {
            r[i.A] = (byte)value;
            return true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Store(uint address, uint value)
    {
        BeforeStore(address, 1, value);
        Memory[address] = (byte)value;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Compare(uint left, uint right)
    {
        Difference = left - right;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Jump(uint target, ref uint pc)
    {
        pc = target;
        return !IsHot(target);
    }

    private bool Stop(uint at)
    {
        Exit(at, 0);
        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool CanFetch(uint at) =>
        Instruction.At(MemoryBytes, at) is not null || Fault(at, "the instruction does not fit in memory");

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool FailOpcode(uint at) => Memory[at] != 0 ? Fault(at, $"unknown opcode 0x{Memory[at]:x2}") : Fault(
        at,
        "unknown opcode 0x00: the program has run into empty memory",
        "to end a program, write 'HLT'",
        ranOffTheEnd: Image is KarambitImage image && at == image.Origin + image.Bytes.Length);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FailRegister(uint at, Instruction i) =>
        Fault(at, $"there is no register R{(i.A >= Registers ? i.A : i.B)}: the last is R{Registers - 1}");
}
