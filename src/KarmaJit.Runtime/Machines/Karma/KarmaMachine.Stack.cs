using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Machines.Karma;

// The stack, calls and returns.
internal sealed unsafe partial class KarmaMachine
{
    /// <summary>The return address of a call by the host: outside memory, and no number that programs use.</summary>
    public const uint HostReturn = 0xCA1FFFFF;

    /// <summary>
    /// The last 'ret' that left the code, where it led and the stack pointer after it. That is allowed, and is blamed
    /// only if it finds no instruction there.
    /// </summary>
    public uint StrayReturn { get; set; }

    public long StrayTarget { get; set; } = -1;

    public uint StrayStack { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Push(uint value)
    {
        uint top = _r[StackPointer];
        if (top >= Words || top < _protection.PushFloor)
        {
            return Fail(top >= Words ? Cause.PushOutsideMemory : Cause.StackLimit, top);
        }

        if (!Store(top, value))
        {
            return false;
        }

        _r[StackPointer] = top - 1;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Pop(ref uint receiver, uint addend = 0)
    {
        uint top = _r[StackPointer] + 1;
        if (top >= Words)
        {
            return Fail(Cause.PopOutsideMemory, top);
        }

        if (!CanRead(top, 1))
        {
            return false;
        }

        _r[StackPointer] = top;
        receiver = _memory[top] + addend;
        return true;
    }

    private bool OpenFrame()
    {
        if (!Push(_r[FramePointer]))
        {
            return false;
        }

        _r[FramePointer] = _r[StackPointer];
        return true;
    }

    private bool CloseFrame()
    {
        _r[StackPointer] = _r[FramePointer];
        return Pop(ref _r[FramePointer]);
    }

    private bool Call(uint target)
    {
        if (!Push(Pc) || (_dialect.HasFrames && !OpenFrame()))
        {
            return false;
        }

        Pc = target;
        return true;
    }

    private bool CallAndLink(ref uint receiver, uint target)
    {
        uint returnAddress = Pc;
        if (target >= Words)
        {
            return Fail(Cause.CallOutsideMemory, target);
        }

        if (!Call(target))
        {
            return false;
        }

        receiver = returnAddress;
        return true;
    }

    private bool Return(uint arguments)
    {
        if (_dialect.HasFrames)
        {
            if (!CloseFrame() || !Pop(ref _r[InstructionPointer]) || !CloseFrame())
            {
                return false;
            }
        }
        else if (Pop(ref _r[InstructionPointer]))
        {
            _r[StackPointer] += arguments;
        }
        else
        {
            return false;
        }

        // Compiled code leaves such a return to the interpreter, so every engine remembers the same one.
        if (_r[InstructionPointer] is not HostReturn and uint target && target > Layout.CodeEnd && _at < Layout.CodeEnd)
        {
            (StrayReturn, StrayTarget, StrayStack) = (_at, target, _r[StackPointer]);
        }

        return true;
    }
}
