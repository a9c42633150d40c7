using System.Runtime.CompilerServices;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Lab;

// The reference interpreter. It is the oracle for compiled code, and the only place where a fault is raised.
internal sealed unsafe partial class LabMachine
{
    public override void Interpret()
    {
        uint* r = _r;
        byte* memory = Memory;
        long fuel = Fuel;
        while (fuel > 0)
        {
            fuel--;
            uint at = r[InstructionPointer];
            if (at > LastWord && !CanFetch(at))
            {
                break;
            }

            uint next = 0;
            if (!Execute(new Instruction(Unsafe.ReadUnaligned<uint>(memory + at)), at, r, ref next)
                || (r[InstructionPointer] != next && IsHot(r[InstructionPointer])))
            {
                break;
            }
        }

        Fuel = fuel;
    }

    /// <summary>Executes one instruction, and returns false if that ended the run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Execute(Instruction i, uint at, uint* r, ref uint next)
    {
        // Each case names its opcode again, which makes its length a constant: the next fetch need not wait for this
        // one.
        return i.Opcode switch
        {
            Opcode.MoveIf => Pass(Opcode.MoveIf, ref next) && (r[i.C] == 0 || Set(r[i.B])),
            Opcode.Store => Pass(Opcode.Store, ref next) && Store(at, r[i.A], r[i.B]),
            Opcode.Load => Pass(Opcode.Load, ref next) && Load(at, ref r[i.A], r[i.B]),
            Opcode.LoadImmediate => Pass(Opcode.LoadImmediate, ref next) && Set(i.Immediate),
            Opcode.Subtract => Pass(Opcode.Subtract, ref next) && Set(r[i.B] - r[i.C]),
            Opcode.Out => Pass(Opcode.Out, ref next) && (TryOut(r[i.A]) || OutUpToLimit(at, r[i.A])),
            Opcode.Exit => Pass(Opcode.Exit, ref next) && Stop(at),
            Opcode.OutNumber => Pass(Opcode.OutNumber, ref next) && OutNumber(at, r[i.A]),
            _ => FailOpcode(at),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        bool Pass(Opcode opcode, ref uint next)
        {
            InstructionInfo info = InstructionSet.Describe(opcode);
            r[InstructionPointer] = next = at + info.Length;
            if ((i.Bytes & info.BadRegisterBits) != 0)
            {
                FailRegister(at, i);
                return false;
            }

            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        bool Set(uint value)
        {
            r[i.A] = value;
            return true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Load(uint at, ref uint receiver, uint address)
    {
        if (address > LastWord)
        {
            return FailAccess(at, "load from", address);
        }

        receiver = Unsafe.ReadUnaligned<uint>(Memory + address);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Store(uint at, uint address, uint value)
    {
        if (address > LastWord)
        {
            return FailAccess(at, "store to", address);
        }

        BeforeStore(address, sizeof(uint), value);
        Unsafe.WriteUnaligned(Memory + address, value);
        return true;
    }

    private bool OutUpToLimit(uint at, uint value) => Write(at, Latin1Text.Encode([(byte)value]));

    private bool OutNumber(uint at, uint value) =>
        Write(at, NumberText.OfInteger((int)value, stackalloc byte[NumberText.MaxLength]));

    private bool Stop(uint at)
    {
        Exit(at, 0);
        return false;
    }
}
