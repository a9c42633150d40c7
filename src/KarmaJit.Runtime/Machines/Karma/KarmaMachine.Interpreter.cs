using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Machines.Karma;

// The reference interpreter. It is the oracle for compiled code, and the only place where a fault is raised.
internal sealed unsafe partial class KarmaMachine
{
    // The address of the instruction being executed, for its fault.
    private uint _at;

    private ExecutionProfile _profile = null!;

    public override ExecutionProfile Profile => _profile ??= new ExecutionProfile(Layout.CodeSize);

    public override void Interpret()
    {
        _ = Profile;
        fixed (Opcode* opcodes = _dialect.Opcodes)
        {
            Fuel = Settings.Strict ? RunStrictly(opcodes, Fuel) : Run(opcodes, Fuel);
        }
    }

    // One instruction at a time, so that other runs pay nothing for the check.
    private long RunStrictly(Opcode* opcodes, long fuel)
    {
        while (fuel > 0)
        {
            fuel--;
            uint at = Pc;
            if (at < Words && !IsAllowed(at))
            {
                Pc = at + 1;
                break;
            }

            Run(opcodes, fuel: 1);
            if (Ending is not null || (Pc != at + 1 && HeatAt(Pc) < 0))
            {
                break;
            }
        }

        return fuel;
    }

    // Few enough values live across the loop that all of them stay in registers.
    [HotPath]
    private long Run(Opcode* opcodes, long fuel)
    {
        uint* r = _r;

        // A copy of r15, so that the next fetch does not wait for this instruction's store to it.
        uint pc = r[InstructionPointer];
        do
        {
            uint start = pc;

            // Straight code has a loop of its own, which spares each instruction a taken branch on the host.
            do
            {
                if (fuel <= 0)
                {
                    return fuel;
                }

                fuel--;
                _at = pc;
                if (pc >= Words)
                {
                    Fail(Cause.FetchOutsideMemory);
                    return fuel;
                }

                uint word = _memory[pc];
                r[InstructionPointer] = ++pc;
                if (!Execute(new Instruction(opcodes[word >> 24], word), r))
                {
                    return fuel;
                }
            }
            while (r[InstructionPointer] == pc);

            NoteStraightRun(start, pc - start);
            pc = r[InstructionPointer];
            NoteJump(opcodes[_memory[_at] >> 24], pc);
        }
        while (!IsHot(pc));

        return fuel;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteJump(Opcode opcode, uint target)
    {
        _profile.NoteArrival(target);
        if (opcode is (>= Opcode.Jmp and <= Opcode.Jg) or Opcode.Ret)
        {
            return;
        }

        if (opcode is Opcode.Call or Opcode.Calli)
        {
            _profile.NoteCall(target);
        }

        if (opcode != Opcode.Calli)
        {
            _profile.NoteTarget(_at, target);
        }
    }

    /// <summary>Executes one instruction, and returns false if that ended the run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Execute(Instruction i, uint* r)
    {
        switch (i.Opcode)
        {
            case Opcode.Add: r[i.Receiver] += r[i.Source] + i.Modifier; return true;
            case Opcode.Addi: r[i.Receiver] += i.Immediate; return true;
            case Opcode.Sub: r[i.Receiver] -= r[i.Source] + i.Modifier; return true;
            case Opcode.Subi: r[i.Receiver] -= i.Immediate; return true;
            case Opcode.Mul: return SetPair(i.Receiver, (ulong)r[i.Receiver] * (r[i.Source] + i.Modifier));
            case Opcode.Muli: return SetPair(i.Receiver, (ulong)r[i.Receiver] * i.Immediate);
            case Opcode.Div: return Divide(i.Receiver, r[i.Source] + i.Modifier);
            case Opcode.Divi: return Divide(i.Receiver, i.Immediate);

            case Opcode.Not: r[i.Receiver] = ~r[i.Receiver]; return true;
            case Opcode.Shl: return ShiftLeft(ref r[i.Receiver], r[i.Source] + i.Modifier);
            case Opcode.Shli: return ShiftLeft(ref r[i.Receiver], i.Immediate);
            case Opcode.Shr: return ShiftRight(ref r[i.Receiver], r[i.Source] + i.Modifier);
            case Opcode.Shri: return ShiftRight(ref r[i.Receiver], i.Immediate);
            case Opcode.And: r[i.Receiver] &= r[i.Source] + i.Modifier; return true;
            case Opcode.Andi: r[i.Receiver] &= i.Immediate; return true;
            case Opcode.Or: r[i.Receiver] |= r[i.Source] + i.Modifier; return true;
            case Opcode.Ori: r[i.Receiver] |= i.Immediate; return true;
            case Opcode.Xor: r[i.Receiver] ^= r[i.Source] + i.Modifier; return true;
            case Opcode.Xori: r[i.Receiver] ^= i.Immediate; return true;

            case Opcode.Itod: return SetPair(i.Receiver, BitConverter.DoubleToUInt64Bits(r[i.Source] + i.Modifier));
            case Opcode.Dtoi: return RoundDown(ref r[i.Receiver], i.Source);
            case Opcode.Addd or Opcode.Subd or Opcode.Muld or Opcode.Divd or Opcode.Cmpd: return Calculate(i);

            case Opcode.Cmp: Order = (long)r[i.Receiver] - (r[i.Source] + i.Modifier); return true;
            case Opcode.Cmpi: Order = (long)r[i.Receiver] - i.Immediate; return true;
            case Opcode.Jmp: return JumpIf(true, i, r);
            case Opcode.Jne: return JumpIf(Order is not (0 or NotCompared), i, r);
            case Opcode.Jeq: return JumpIf(Order is 0, i, r);
            case Opcode.Jle: return JumpIf(Order is <= 0 and not NotCompared, i, r);
            case Opcode.Jl: return JumpIf(Order is < 0 and not NotCompared, i, r);
            case Opcode.Jge: return JumpIf(Order is >= 0, i, r);
            case Opcode.Jg: return JumpIf(Order is > 0, i, r);

            case Opcode.Push: return Push(r[i.Receiver] + i.Immediate);
            case Opcode.Pop: return Pop(ref r[i.Receiver], i.Immediate);

            case Opcode.Lc: r[i.Receiver] = i.Immediate; return true;
            case Opcode.La: r[i.Receiver] = i.Address; return true;
            case Opcode.Mov: r[i.Receiver] = r[i.Source] + i.Modifier; return true;
            case Opcode.Load: return Load(ref r[i.Receiver], i.Address);
            case Opcode.Load2: return LoadPair(i.Receiver, i.Address);
            case Opcode.Store: return Store(i.Address, r[i.Receiver]);
            case Opcode.Store2: return StorePair(i.Address, i.Receiver);
            case Opcode.Loadr: return Load(ref r[i.Receiver], r[i.Source] + i.Modifier);
            case Opcode.Loadr2: return LoadPair(i.Receiver, r[i.Source] + i.Modifier);
            case Opcode.Storer: return Store(r[i.Source] + i.Modifier, r[i.Receiver]);
            case Opcode.Storer2: return StorePair(r[i.Source] + i.Modifier, i.Receiver);

            case Opcode.Prc: return OpenFrame();
            case Opcode.Call: return CallAndLink(ref r[i.Receiver], r[i.Source] + i.Modifier);
            case Opcode.Calli: return Call(i.Address);
            case Opcode.Ret: return Return(i.Address);

            case Opcode.Halt: return Halt();
            case Opcode.Syscall: return SystemCall((Syscall)i.Immediate, i.Receiver);
            default: return Fail(Cause.UnknownOpcode, i.Word >> 24);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool JumpIf(bool condition, Instruction i, uint* r)
    {
        if (condition)
        {
            r[InstructionPointer] = i.Address;
        }
        else
        {
            _profile.NoteArrival(_at + 1);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPair(int register) => register != InstructionPointer || Fail(Cause.PairAtLastRegister);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Pair(int register) => _r[register] | ((ulong)_r[register + 1] << 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool SetPair(int register, ulong value)
    {
        if (!IsPair(register))
        {
            return false;
        }

        _r[register] = (uint)value;
        _r[register + 1] = (uint)(value >> 32);
        return true;
    }

    private bool Divide(int register, uint divisor)
    {
        if (!IsPair(register))
        {
            return false;
        }

        if (divisor == 0)
        {
            return Fail(Cause.DivisionByZero);
        }

        (ulong quotient, ulong remainder) = Math.DivRem(Pair(register), divisor);
        return quotient <= uint.MaxValue
            ? SetPair(register, quotient | (remainder << 32))
            : Fail(Cause.QuotientOverflow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ShiftLeft(ref uint value, uint count)
    {
        if (count > 31)
        {
            return Fail(Cause.ShiftTooFar, count);
        }

        value <<= (int)count;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ShiftRight(ref uint value, uint count)
    {
        if (count > 31)
        {
            return Fail(Cause.ShiftTooFar, count);
        }

        value >>= (int)count;
        return true;
    }

    private bool Calculate(Instruction i)
    {
        if (!IsPair(i.Receiver) || !IsPair(i.Source))
        {
            return false;
        }

        double a = BitConverter.UInt64BitsToDouble(Pair(i.Receiver));
        double b = BitConverter.UInt64BitsToDouble(Pair(i.Source));
        double result;
        switch (i.Opcode)
        {
            case Opcode.Addd: result = Doubles.Add(a, b); break;
            case Opcode.Subd: result = Doubles.Subtract(a, b); break;
            case Opcode.Muld: result = Doubles.Multiply(a, b); break;
            case Opcode.Divd when b == 0: return Fail(Cause.DivisionByZero);
            case Opcode.Divd: result = Doubles.Divide(a, b); break;

            // A NaN is neither less nor greater, and so counts as equal.
            default: Order = a < b ? -1 : a > b ? 1 : 0; return true;
        }

        return SetPair(i.Receiver, BitConverter.DoubleToUInt64Bits(result));
    }

    private bool RoundDown(ref uint receiver, int source)
    {
        if (!IsPair(source))
        {
            return false;
        }

        double floor = Math.Floor(BitConverter.UInt64BitsToDouble(Pair(source)));
        if (_dialect.HasFrames ? floor >= uint.MaxValue : floor is not (>= 0 and <= uint.MaxValue))
        {
            return Fail(Cause.DoubleOutOfRange);
        }

        // What is left of NaNs and negative values is framed, and gets what x86-64 gives. The conversion saturates to
        // long.MinValue, whose low word is the 0 that is wanted.
        receiver = double.IsNaN(floor) ? 0 : (uint)(long)floor;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanRead(uint address, uint words) =>
        address > Words - words ? Fail(Cause.ReadOutsideMemory, Math.Max(address, Words))
        : address >= _protection.ReadFloor || Fail(Cause.ProtectedRead, address);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanWrite(uint address, uint words) =>
        address > Words - words ? Fail(Cause.WriteOutsideMemory, Math.Max(address, Words))
        : address >= _protection.WriteFloor || Fail(Cause.ProtectedWrite, address);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Load(ref uint receiver, uint address)
    {
        if (!CanRead(address, 1))
        {
            return false;
        }

        receiver = _memory[address];
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Store(uint address, uint value)
    {
        if (!CanWrite(address, 1))
        {
            return false;
        }

        BeforeStore(address, 1, value);
        _memory[address] = value;
        return true;
    }

    private bool LoadPair(int register, uint address) =>
        CanRead(address, 2) && SetPair(register, _memory[address] | ((ulong)_memory[address + 1] << 32));

    private bool StorePair(uint address, int register) =>
        IsPair(register) && CanWrite(address, 2) && Store(address, _r[register])
            && Store(address + 1, _r[register + 1]);
}
