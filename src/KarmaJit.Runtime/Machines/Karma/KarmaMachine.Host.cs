using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace KarmaJit.Runtime.Machines.Karma;

// Calls from a host into the guest, and from the guest out to the host.
internal sealed unsafe partial class KarmaMachine
{
    private Dictionary<int, Action<int>>? _handlers;
    private ExceptionDispatchInfo? _thrown;

    /// <summary>The registers and the flags, which lie side by side.</summary>
    public ref Context Processor => ref *(Context*)_r;

    /// <summary>Has a handler serve a system call, or with null leaves it unserved.</summary>
    public void Serve(int code, Action<int>? handler)
    {
        _handlers ??= [];
        if (handler is null)
        {
            _handlers.Remove(code);
        }
        else
        {
            _handlers[code] = handler;
        }
    }

    /// <summary>Does what a caller in the guest would, up to the function's first instruction, or faults.</summary>
    /// <param name="function">The address to call.</param>
    /// <param name="arguments">The words as they are to lie on the stack, from its top.</param>
    public bool EnterFunction(uint function, ReadOnlySpan<uint> arguments)
    {
        _at = function;
        Pc = HostReturn;
        bool fits = !_dialect.HasFrames || OpenFrame();
        for (int i = arguments.Length - 1; i >= 0 && fits; i--)
        {
            fits = Push(arguments[i]);
        }

        return fits && Call(function);
    }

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

    [HotPath]
    private bool CallHost(int code, int register)
    {
        if (_handlers is null || !_handlers.TryGetValue(code, out Action<int>? handler))
        {
            return Fail(Cause.UnknownSyscall, (uint)code);
        }

        uint at = _at;
        try
        {
            handler(register);
        }
        catch (Exception thrown)
        {
            // It travels as a fault, so that the regions on the host's stack return in good order.
            _thrown = ExceptionDispatchInfo.Capture(thrown);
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
