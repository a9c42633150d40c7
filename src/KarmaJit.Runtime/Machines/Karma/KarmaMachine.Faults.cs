using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Machines.Karma;

// The wording of faults, kept out of the interpreter's loop.
internal sealed unsafe partial class KarmaMachine
{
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
    private bool IsAllowed(uint at) => _protection.ObjectionTo(_dialect.Decode(_memory[at])) is not { } objection || Fault(at, objection);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Fail(Cause cause, uint value = 0) => Fault(_at, cause switch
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
        Cause.QuotientOverflow => "quotient overflow: the result does not fit one register (the next register is the dividend's high half)",
        Cause.ShiftTooFar => $"shift by {value}, which is more than 31",
        Cause.DoubleOutOfRange => "the double does not fit an unsigned 32-bit integer",
        Cause.NotAByte => $"PUTCHAR of {value}, which is more than 255",
        Cause.ProtectedRead => $"--strict forbids reading the code at 0x{value:x5}",
        Cause.ProtectedWrite => $"--strict forbids writing the {(value < _image.CodeSize ? "code" : "constants")} at 0x{value:x5}",
        _ => $"stack overflow: the limit of {Settings.MaxStack} words was reached",
    });
}
