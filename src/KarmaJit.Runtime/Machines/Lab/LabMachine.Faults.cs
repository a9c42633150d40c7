using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Machines.Lab;

// The wording of faults, kept out of the interpreter's loop.
internal sealed unsafe partial class LabMachine
{
    // The machine has no stack, but its programs keep one here, which grows down from the end of memory.
    private const int StackPointer = 2;

    // A recursion whose frames are no larger than this leaves a byte that is not 0, its return address, this often.
    private const int MaxFrameBytes = 64;

    private const string HowToStopGrowing = "a recursion needs a case that returns without another call";
    private const string HowToEnd = "to end a program, write 'exit'";

    private byte[] Program => ((LabImage)Image).Bytes;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool CanFetch(uint at) => Instruction.At(MemoryBytes, at) is not null
        || Fail(at, at < LabImage.MemoryBytes
            ? "the instruction does not fit in memory"
            : "the next instruction is outside memory");

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool FailOpcode(uint at) => Memory[at] == 0 && at >= Program.Length
        ? Fault(at, "unknown opcode 0, past the end of the program", HowToEnd, ranOffTheEnd: at == Program.Length)
        : Fail(at, $"unknown opcode {Memory[at]}");

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FailRegister(uint at, Instruction i)
    {
        int register = i.A >= Registers ? i.A : i.B >= Registers ? i.B : i.C;
        Fail(at, $"there is no register r{register}: the last is r{Registers - 1}");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool FailAccess(uint at, string access, uint address) => Fail(at, FormattableString.Invariant(
        $"{access} {(int)address}, which is outside memory: a word can start at 0 to {LastWord}"));

    private bool Fail(uint at, string cause) => IsUnderStack(at)
        ? Fault(at, $"stack overflow: the stack at r2 has grown over the code ({cause})", HowToStopGrowing)
        : Fault(at, cause);

    // Whether an instruction has changed, and the stack reaches from the end of memory down to it. An r2 that is still
    // 0, or in other use, leaves the memory above the program empty.
    private bool IsUnderStack(uint at)
    {
        if (Instruction.At(Program, at) is not { IsValid: true } written)
        {
            return false;
        }

        Range bytes = (int)at..(int)(at + written.Info.Length);
        Span<byte> free = MemoryBytes[Program.Length..];
        return (int)_r[StackPointer] < bytes.End.Value && !MemoryBytes[bytes].SequenceEqual(Program.AsSpan(bytes))
            && free.Length - free.Count((byte)0) > free.Length / MaxFrameBytes;
    }
}
