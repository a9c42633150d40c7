using System.Runtime.InteropServices;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>What a context's instructions work on. Compiled code knows the offsets.</summary>
[StructLayout(LayoutKind.Explicit, Size = Bytes)]
internal unsafe struct Core
{
    public const int PcOffset = (NablaMachine.Registers + 1) * sizeof(long);
    public const int BaseOffset = PcOffset + sizeof(uint);
    public const int SizeOffset = BaseOffset + sizeof(uint);
    public const int Bytes = SizeOffset + (2 * sizeof(uint));

    /// <summary>The registers, and a zero for <see cref="Instruction.NoRegister"/>.</summary>
    [FieldOffset(0)]
    public fixed long R[NablaMachine.Registers + 1];

    [FieldOffset(PcOffset)]
    public uint Pc;

    /// <summary>Where the local stack starts in <see cref="Context.Stack"/>; zero if no call is under way.</summary>
    [FieldOffset(BaseOffset)]
    public uint Base;

    /// <summary>The size of the local stack.</summary>
    [FieldOffset(SizeOffset)]
    public uint Size;
}

/// <summary>What a call puts between the caller's local stack and the callee's.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Frame(uint ReturnAddress, uint CallerSize)
{
    public const int Bytes = 2 * sizeof(uint);
}

/// <summary>Where a function that has yielded goes on, and the local stack that it had.</summary>
internal sealed class Suspension
{
    /// <summary>Zero if the function is not suspended: no <c>yield</c> comes before address 0.</summary>
    public uint Position { get; set; }

    public uint Size { get; set; }

    public byte[] Locals { get; set; } = [];
}

/// <summary>
/// One thread of execution. A resident context lives in the machine's state and memory, where compiled code finds it;
/// any other has blocks of its own.
/// </summary>
internal sealed unsafe class Context : IDisposable
{
    /// <summary>
    /// The bytes that must exist from <see cref="Core.Base"/> up: a full local stack, and a word that starts at its
    /// top.
    /// </summary>
    public const int Headroom = NablaMachine.StackBytes + sizeof(long);

    private uint _capacity = Headroom;
    private bool _isResident;

    public Context(long number, uint start)
    {
        Number = number;
        Core = (Core*)NativeMemory.AllocZeroed(Nabla.Core.Bytes);
        Stack = (byte*)NativeMemory.AllocZeroed(_capacity);
        Core->Pc = start;
    }

    /// <summary>Counted from 0, in the order of creation.</summary>
    public long Number { get; }

    public Core* Core { get; private set; }

    /// <summary>The local stacks of the calls under way, with a <see cref="Frame"/> between each two.</summary>
    public byte* Stack { get; private set; }

    /// <summary>For each function; empty until the first <c>yield</c>.</summary>
    public Suspension?[] Suspensions { get; set; } = [];

    /// <summary>This context's share of <see cref="NablaMachine.MaxHeldBytes"/>.</summary>
    public long HeldBytes { get; set; }

    /// <summary>By how many bytes the stack has to grow for a local stack to start at an offset.</summary>
    public uint GrowthFor(uint localBase) => localBase + Headroom <= _capacity ? 0 : _capacity;

    public void Grow(uint bytes)
    {
        Stack = (byte*)NativeMemory.Realloc(Stack, _capacity + bytes);
        NativeMemory.Clear(Stack + _capacity, bytes);
        _capacity += bytes;
    }

    /// <summary>Makes the context resident, in a stack that has room for the deepest call.</summary>
    public void MoveTo(Core* core, byte* stack)
    {
        if (!_isResident)
        {
            *core = *Core;
            NativeMemory.Copy(Stack, stack, Core->Base + Core->Size);
            Dispose();
            Core = core;
            Stack = stack;
            _capacity = uint.MaxValue;
            _isResident = true;
        }
    }

    public void Dispose()
    {
        if (!_isResident)
        {
            NativeMemory.Free(Core);
            NativeMemory.Free(Stack);
        }

        Core = null;
        Stack = null;
    }
}
