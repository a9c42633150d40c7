using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Machines.Karma;

// The wording of faults, kept out of the interpreter's loop.
internal sealed unsafe partial class KarmaMachine
{
    private const string HowToEnd = "to end a program, write 'syscall r0 0'";

    private enum Cause
    {
        UnknownOpcode,
        UnknownSyscall,
        PastTheCode,
        FetchOutsideMemory,
        ReadOutsideMemory,
        WriteOutsideMemory,
        CallOutsideMemory,
        PushOutsideMemory,
        PopOutsideMemory,
        PairAtLastRegister,
        DivisionByZero,
        QuotientOverflow,
        ShiftTooFar,
        DoubleOutOfRange,
        NotAByte,
        ProtectedRead,
        ProtectedWrite,
        StackLimit,
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool IsAllowed(uint at) =>
        _protection.ObjectionTo(_dialect.Decode(_memory[at])) is not { } objection || Forbid(at, objection);

    private bool Forbid(uint at, Objection objection) =>
        Fault(at, "--strict forbids " + objection.Act, objection.Instead + "; or run without --strict");

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Fail(Cause cause, uint value = 0)
    {
        if (TryBlameStack(cause, value))
        {
            return false;
        }

        return cause switch
        {
            Cause.ProtectedRead => Forbid(_at, Protection.ObjectionToReading(value)),
            Cause.ProtectedWrite => Forbid(_at, _protection.ObjectionToWriting(value)),
            Cause.PastTheCode or Cause.UnknownOpcode or Cause.UnknownSyscall or Cause.FetchOutsideMemory
                when _at == StrayTarget && _r[StackPointer] == StrayStack => BlameReturn(),
            Cause.PastTheCode or Cause.UnknownOpcode when HasRunOffTheEnd() =>
                Fault(_at, Describe(Cause.PastTheCode, value), HowToEnd, ranOffTheEnd: true),
            _ => Fault(_at, Describe(cause, value), HelpFor(cause)),
        };
    }

    private bool BlameReturn() => Fault(
        StrayReturn,
        FormattableString.Invariant($"bad return address {(int)_at}: it lies outside the code"),
        _dialect.HasFrames
            ? "a function must leave r13 as it found it, and not store over the return address at 'r13 2'"
            : "a function must pop all that it pushes, and no more, before its 'ret'");

    private bool HasRunOffTheEnd() => _at == _image.CodeSize && (_at == 0 || LetsControlPass(_at - 1));

    private bool LetsControlPass(uint address) => _dialect.Decode(_memory[address]) is not
        ({ Opcode: Opcode.Jmp or Opcode.Ret } or { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit });

    private string? HelpFor(Cause cause) => cause switch
    {
        Cause.PastTheCode => "there is no instruction here: check the address of the jump or call that led to it",
        Cause.PopOutsideMemory when _dialect.Decode(_memory[_at]).Opcode == Opcode.Ret =>
            (_dialect.HasFrames ? "'ret' needs a call, with 'prc 0' before its arguments; " : "'ret' needs a call; ")
            + HowToEnd,
        _ => null,
    };

    private string Describe(Cause cause, uint value) => cause switch
    {
        Cause.UnknownOpcode => $"unknown opcode {value} in the {_dialect.Name} dialect",
        Cause.UnknownSyscall => FormattableString.Invariant($"unknown system call {(int)value}"),
        Cause.PastTheCode => "ran past the end of the code",
        Cause.FetchOutsideMemory => "the next instruction is outside memory",
        Cause.ReadOutsideMemory => $"load from 0x{value:x5}, which is outside memory",
        Cause.WriteOutsideMemory => $"store to 0x{value:x5}, which is outside memory",
        Cause.CallOutsideMemory => $"call to 0x{value:x5}, which is outside memory",
        Cause.PushOutsideMemory => $"stack overflow: push to 0x{value:x5}, which is outside memory",
        Cause.PopOutsideMemory => $"stack underflow: pop from 0x{value:x5}, which is outside memory",
        Cause.PairAtLastRegister => "a register pair cannot start at r15",
        Cause.DivisionByZero => "division by zero",
        Cause.QuotientOverflow =>
            "quotient overflow: the result does not fit one register (the next register is the dividend's high half)",
        Cause.ShiftTooFar => $"shift by {value}, which is more than 31",
        Cause.DoubleOutOfRange => "the double does not fit an unsigned 32-bit integer",
        Cause.NotAByte => $"PUTCHAR of {value}, which is more than 255",
        _ => $"stack overflow: the limit of {Settings.MaxStack} words was reached",
    };
}
