using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Machines.Nabla;

// The reference interpreter. It is the oracle for compiled code, and the only place where a fault is raised.
internal sealed unsafe partial class NablaMachine
{
    /// <summary>Doubles that are closer than this are equal.</summary>
    public const double Tolerance = 0.00001;

    // The address of the instruction being executed, for its fault.
    private uint _at;

    public override void Interpret()
    {
        Instruction[] code = _image.Code;
        Core* core = _running.Core;
        long fuel = Fuel;
        while (fuel > 0)
        {
            fuel--;
            uint at = _at = core->Pc;
            core->Pc = at + 1;
            if (!Execute(in code[at], core) || (core->R[CommandRegister] != 0 && !RunCommand(core)))
            {
                break;
            }

            if (_takingTurns)
            {
                core = NextTurn();
            }
            else if (core->Pc != at + 1 && IsHot(core->Pc))
            {
                break;
            }
        }

        Fuel = fuel;
    }

    /// <summary>Nabla's division, in which nothing traps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Divide(long a, long b) => b == 0 ? 0 : b == -1 ? -a : a / b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Real(long bits) => BitConverter.Int64BitsToDouble(bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsNear(double a, double b) => a - Tolerance < b && a + Tolerance > b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Set(Core* core, in Instruction i, long value)
    {
        core->R[i.Destination] = value;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Set(Core* core, in Instruction i, double value) =>
        Set(core, i, BitConverter.DoubleToInt64Bits(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool JumpIf(Core* core, in Instruction i, bool condition)
    {
        if (condition)
        {
            core->Pc = i.Target;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long ReadAt(byte* place, uint width) =>
        width == 1 ? *place : BinaryPrimitives.ReverseEndianness(Unsafe.ReadUnaligned<long>(place));

    /// <summary>Executes one instruction, and returns false if that ended the run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Execute(in Instruction i, Core* core)
    {
        long a = core->R[i.LeftRegister] + i.LeftNumber;
        long b = core->R[i.RightRegister] + i.RightNumber;
        switch (i.Opcode)
        {
            case Opcode.Nop or Opcode.StoreFunction: return true;
            case Opcode.Mov: return Set(core, i, b);
            case Opcode.Add: return Set(core, i, a + b);
            case Opcode.Sub: return Set(core, i, a - b);
            case Opcode.Mul: return Set(core, i, a * b);
            case Opcode.Div: return Set(core, i, Divide(a, b));
            case Opcode.Lsh: return Set(core, i, a << (int)b);
            case Opcode.Rsh: return Set(core, i, a >> (int)b);
            case Opcode.And: return Set(core, i, a & b);
            case Opcode.Or: return Set(core, i, a | b);
            case Opcode.Xor: return Set(core, i, a ^ b);
            case Opcode.Not: return Set(core, i, ~a);

            case Opcode.AddD: return Set(core, i, Doubles.Add(Real(a), Real(b)));
            case Opcode.SubD: return Set(core, i, Doubles.Subtract(Real(a), Real(b)));
            case Opcode.MulD: return Set(core, i, Doubles.Multiply(Real(a), Real(b)));
            case Opcode.DivD: return Set(core, i, Doubles.Divide(Real(a), Real(b)));

            case Opcode.Bgt: return JumpIf(core, i, a > b);
            case Opcode.Bgte: return JumpIf(core, i, a >= b);
            case Opcode.Blt: return JumpIf(core, i, a < b);
            case Opcode.Blte: return JumpIf(core, i, a <= b);
            case Opcode.Beq: return JumpIf(core, i, a == b);
            case Opcode.Bne: return JumpIf(core, i, a != b);
            case Opcode.BgtD: return JumpIf(core, i, Real(a) > Real(b));
            case Opcode.BgteD: return JumpIf(core, i, Real(a) >= Real(b));
            case Opcode.BltD: return JumpIf(core, i, Real(a) < Real(b));
            case Opcode.BlteD: return JumpIf(core, i, Real(a) <= Real(b));
            case Opcode.BeqD: return JumpIf(core, i, IsNear(Real(a), Real(b)));
            case Opcode.BneD: return JumpIf(core, i, !IsNear(Real(a), Real(b)));
            case Opcode.Jmp: return JumpIf(core, i, true);

            case Opcode.Size: return Set(core, i, (long)SizeOf(i, core));
            case Opcode.Ldb: return Load(core, i, (ulong)b, 1);
            case Opcode.Ldw: return Load(core, i, (ulong)b, 8);
            case Opcode.Stb: return Store(core, i, (ulong)b, 1, a);
            case Opcode.Stw: return Store(core, i, (ulong)b, 8, a);
            case Opcode.Push: return Push(core, i, 1, a);
            case Opcode.Pushw: return Push(core, i, 8, a);
            case Opcode.Pop: return Pop(core, i, 1);
            case Opcode.Popw: return Pop(core, i, 8);

            case Opcode.StoreRoi: return OpenFrame(core, i.Target);
            case Opcode.Call: return Enter(core, i);
            case Opcode.Ret: return Return(core, i);
            case Opcode.Yield: return Yield(core, i);
            case Opcode.Pcall: return Spawn(i.Target);
            case Opcode.Exit: return FinishContext();
            default: return Fail(Cause.InvalidInstruction);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref uint SizeOf(in Instruction i, Core* core) => ref i.IsLocal ? ref core->Size : ref GlobalSize;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte* BottomOf(in Instruction i, Core* core) => i.IsLocal ? _running.Stack + core->Base : Memory;

    // Only the first byte is checked, and it may be the one just above the top.
    private bool Load(Core* core, in Instruction i, ulong offset, uint width) =>
        offset <= SizeOf(i, core)
            ? Set(core, i, ReadAt(BottomOf(i, core) + offset, width))
            : Fail(Cause.LoadPastTheTop);

    private bool Store(Core* core, in Instruction i, ulong offset, uint width, long value) =>
        offset <= SizeOf(i, core) ? WriteAt(BottomOf(i, core) + offset, width, value) : Fail(Cause.StorePastTheTop);

    private bool Push(Core* core, in Instruction i, uint width, long value)
    {
        ref uint size = ref SizeOf(i, core);
        if (size + width > StackBytes)
        {
            return Fail(Cause.StackOverflow);
        }

        size += width;
        return WriteAt(BottomOf(i, core) + size - width, width, value);
    }

    private bool Pop(Core* core, in Instruction i, uint width)
    {
        ref uint size = ref SizeOf(i, core);
        if (size < width)
        {
            return Fail(Cause.StackUnderflow);
        }

        size -= width;
        return Set(core, i, ReadAt(BottomOf(i, core) + size, width));
    }

    /// <summary>
    /// Tells a tracer or debugger of a store. The stack of a context that is not resident has no address to tell.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BeforeStore(byte* place, uint bytes)
    {
        if ((ulong)(place - Memory) < MemoryBytesInAll && bytes != 0)
        {
            BeforeStore((uint)(place - Memory), (int)bytes, value: 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool WriteAt(byte* place, uint width, long value)
    {
        BeforeStore(place, width);
        if (width == 1)
        {
            *place = (byte)value;
        }
        else
        {
            Unsafe.WriteUnaligned(place, BinaryPrimitives.ReverseEndianness(value));
        }

        return true;
    }
}
