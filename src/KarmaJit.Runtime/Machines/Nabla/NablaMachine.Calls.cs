using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Machines.Nabla;

// Calls, returns and yields. Every activation has a local stack of its own, so functions may recurse; a context keeps
// one suspended activation for each function. Compiled code calls the public methods.
internal sealed unsafe partial class NablaMachine
{
    // About what the host spends on a Suspension and its array.
    private const int SuspensionBytes = 64;

    /// <summary>
    /// Takes up a function's suspended activation, if it has one, and copies its local stack to an offset.
    /// </summary>
    /// <returns>The address to go on at, with the size of the local stack in the high half.</returns>
    [HotPath]
    public ulong Resume(uint function, uint start, uint localBase)
    {
        if (SuspensionOf(function) is not { Position: not 0 } suspension)
        {
            return start;
        }

        ulong resumed = suspension.Position | ((ulong)suspension.Size << 32);
        BeforeStore(_running.Stack + localBase, suspension.Size);
        suspension.Locals.AsSpan(0, (int)suspension.Size)
            .CopyTo(new Span<byte>(_running.Stack + localBase, StackBytes));
        suspension.Position = 0;
        return resumed;
    }

    /// <summary>Keeps a position and a local stack for a function's next call, unless memory has run out.</summary>
    [HotPath]
    public bool TrySuspend(uint function, uint position, uint localBase, uint size)
    {
        Suspension? suspension = SuspensionOf(function);
        if ((suspension is null || suspension.Locals.Length < size)
            && (suspension = MakeSuspension(function, size)) is null)
        {
            return false;
        }

        new Span<byte>(_running.Stack + localBase, (int)size).CopyTo(suspension.Locals);
        suspension.Position = position;
        suspension.Size = size;
        return true;
    }

    /// <summary>Makes a function's next call start at its top, even if a recursive call of it has yielded.</summary>
    [HotPath]
    public void Reset(uint function) => SuspensionOf(function)?.Position = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Suspension? SuspensionOf(uint function) =>
        function < _running.Suspensions.Length ? _running.Suspensions[function] : null;

    private Suspension? MakeSuspension(uint function, uint size)
    {
        Suspension? old = SuspensionOf(function);
        int table = _running.Suspensions.Length == 0 ? _image.Functions.Length : 0;
        int capacity = (int)Math.Min(2 * size, StackBytes);
        if (!TryHold((table * sizeof(long)) + capacity + (old is null ? SuspensionBytes : -old.Locals.Length)))
        {
            return null;
        }

        if (table != 0)
        {
            _running.Suspensions = new Suspension?[table];
        }

        return _running.Suspensions[function] = new Suspension { Locals = new byte[capacity] };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Frame* FrameBelow(uint localBase) => (Frame*)(_running.Stack + localBase) - 1;

    private bool OpenFrame(Core* core, uint returnAddress)
    {
        uint localBase = core->Base + core->Size + Frame.Bytes;
        if (localBase > _callLimit)
        {
            return Fail(Cause.CallsTooDeep);
        }

        if (_running.GrowthFor(localBase) is not 0 and uint growth)
        {
            if (!TryHold(growth))
            {
                return Fail(Cause.OutOfMemory);
            }

            _running.Grow(growth);
        }

        BeforeStore((byte*)FrameBelow(localBase), Frame.Bytes);
        *FrameBelow(localBase) = new Frame(returnAddress, core->Size);
        core->Base = localBase;
        core->Size = 0;
        return true;
    }

    private bool Enter(Core* core, in Instruction i)
    {
        ulong entered = i.IsResumable ? Resume(i.Function, i.Target, core->Base) : i.Target;
        core->Pc = (uint)entered;
        core->Size = (uint)(entered >> 32);
        return true;
    }

    private bool Return(Core* core, in Instruction i)
    {
        if (i.IsResumable)
        {
            Reset(i.Function);
        }

        return CloseFrame(core);
    }

    private bool Yield(Core* core, in Instruction i) =>
        core->Base == 0 || TrySuspend(i.Function, core->Pc, core->Base, core->Size)
            ? CloseFrame(core)
            : Fail(Cause.OutOfMemory);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CloseFrame(Core* core)
    {
        if (core->Base == 0)
        {
            return EndContext();
        }

        Frame* frame = FrameBelow(core->Base);
        core->Pc = frame->ReturnAddress;
        core->Size = frame->CallerSize;
        core->Base -= Frame.Bytes + frame->CallerSize;
        return true;
    }
}
