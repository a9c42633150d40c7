using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace KarmaJit.Runtime.Machines.Karma;

// Calls from a host into the guest, and from the guest out to the host.
internal sealed unsafe partial class KarmaMachine
{
    private Action<int>?[]? _handlers;
    private ExceptionDispatchInfo? _thrown;

    // From this cell up, a push can neither fault nor change code.
    private uint _plainStackFloor;

    /// <summary>
    /// While a handler is running, and not the guest, an address in the frame that called it; otherwise zero. The
    /// guest's state is saved then.
    /// </summary>
    public nuint ServingFrame { get; set; }

    /// <summary>The thread on which handlers run. It is found when one first does, if it is zero.</summary>
    public int ServingThread { get; set; }

    /// <summary>Whether the guest has ever read its input.</summary>
    public bool HasRead => _scanner is not null;

    /// <summary>The registers and the flags, which lie side by side.</summary>
    public ref Context Processor => ref *(Context*)_r;

    /// <summary>Has a handler serve a system call, or with null leaves it unserved.</summary>
    public void Serve(int code, Action<int>? handler)
    {
        Array.Resize(ref _handlers, Math.Max(SlotOf(code) + 1, _handlers?.Length ?? 0));
        _handlers[SlotOf(code)] = handler;
    }

    /// <summary>Does what a caller in the guest would, up to the function's first instruction, or faults.</summary>
    /// <param name="function">The address to call.</param>
    /// <param name="arguments">The words as they are to lie on the stack, from its top.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool EnterFunction(uint function, ReadOnlySpan<uint> arguments)
    {
        uint* r = _r;
        uint top = r[StackPointer];
        bool hasFrames = _dialect.HasFrames;
        long bottom = top - (long)arguments.Length - (hasFrames ? 2 : 0);
        if (top >= Words || bottom < _plainStackFloor)
        {
            return EnterByPushing(function, arguments);
        }

        uint* cell = _memory + bottom;
        if (hasFrames)
        {
            (_memory[top], *cell++) = (r[FramePointer], top - 1);
            r[FramePointer] = (uint)bottom - 1;
        }

        *cell++ = HostReturn;
        foreach (uint word in arguments)
        {
            *cell++ = word;
        }

        r[StackPointer] = (uint)bottom - 1;
        r[InstructionPointer] = function;
        return true;
    }

    /// <summary>Readies the machine for a host's calls.</summary>
    public void AdmitHost() =>
        _plainStackFloor = Math.Max(Math.Max(_protection.PushFloor, _protection.WriteFloor), Layout.CodeEnd);

    /// <summary>Forgets that a read failed, which would otherwise make every later one give 0.</summary>
    public void RenewScanner() => _scanner?.Renew();

    /// <summary>The exception with which a handler stopped the guest, if one did. It is given only once.</summary>
    public ExceptionDispatchInfo? TakeThrown()
    {
        (ExceptionDispatchInfo? thrown, _thrown) = (_thrown, null);
        return thrown;
    }

    /// <summary>What compiled code calls for a system call that is not Karma's own, with its state saved.</summary>
    /// <returns>Whether it may go on with the next instruction.</returns>
    [HotPath]
    public bool ExecuteHostCall(uint address)
    {
        var instruction = new Instruction(Opcode.Syscall, _memory[address]);
        int retired = Code.Retired;
        (_at, Pc) = (address, address + 1);
        return CallHost((int)instruction.Immediate, instruction.Receiver) && Pc == address + 1
            && Code.Retired == retired;
    }

    // Negative codes lie between the positive ones, so that small codes of either sign make a small table.
    private static int SlotOf(int code) => (code << 1) ^ (code >> 31);

    private bool EnterByPushing(uint function, ReadOnlySpan<uint> arguments)
    {
        (_at, Pc) = (function, HostReturn);
        bool fits = !_dialect.HasFrames || OpenFrame();
        for (int i = arguments.Length - 1; i >= 0 && fits; i--)
        {
            fits = Push(arguments[i]);
        }

        return fits && Call(function);
    }

    [HotPath]
    private bool CallHost(int code, int register)
    {
        int slot = SlotOf(code);
        if (_handlers is not { } handlers || slot >= handlers.Length || handlers[slot] is not { } handler)
        {
            return Fail(Cause.UnknownSyscall, (uint)code);
        }

        uint at = _at;
        if (ServingThread == 0)
        {
            ServingThread = Environment.CurrentManagedThreadId;
        }

        try
        {
            byte here;
            ServingFrame = (nuint)(&here);
            handler(register);
            ServingFrame = 0;
        }
        catch (Exception thrown)
        {
            // It travels as a fault, so that the regions on the host's stack return in good order.
            (_thrown, ServingFrame) = (ExceptionDispatchInfo.Capture(thrown), 0);
            return Fault(at, "the host's handler threw an exception");
        }

        // A handler may take any time over its one step, so the next look at the clock could be hours away.
        if (Deadline.IsSet && Deadline.HasPassed)
        {
            Interrupt(Pc);
        }

        return Ending is null;
    }

    /// <summary>A copy of <see cref="Processor"/>.</summary>
    [InlineArray(Registers + (sizeof(long) / sizeof(uint)))]
    public struct Context
    {
        private uint _word;
    }
}
