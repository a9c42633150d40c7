using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// A Karma machine's memory or registers, as its host sees them. A compiled class makes this type public, and so
/// promises its public members for good.
/// </summary>
internal sealed unsafe class Words
{
    // Stacks are at least a page apart, so what lies so little below a frame is on that frame's thread.
    private const nuint SameThreadBytes = 4 << 10;

    private readonly KarmaMachine _machine;
    private readonly int _offset;
    private readonly uint _codeEnd;
    private int _users;
    private volatile bool _isClosed;

    private Words(KarmaMachine machine, int offset, int length, uint codeEnd) =>
        (_machine, _offset, Length, _codeEnd) = (machine, offset, length, codeEnd);

    public int Length { get; }

    // The call that a handler serves keeps the machine from being freed, so its accesses need not be counted.
    private bool IsInHandler
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            byte here;
            return _machine.ServingFrame - (nuint)(&here) < SameThreadBytes;
        }
    }

    public uint this[long index]
    {
        get => IsInHandler ? *At(index, 1) : LoadCounted(index);
        set
        {
            if (IsInHandler)
            {
                Store(index, value);
            }
            else
            {
                StoreCounted(index, value);
            }
        }
    }

    public void Read(long index, Span<uint> destination)
    {
        using var use = new Use(this);
        new Span<uint>(At(index, destination.Length), destination.Length).CopyTo(destination);
    }

    public void Write(long index, ReadOnlySpan<uint> source)
    {
        using var use = new Use(this);
        uint* words = At(index, source.Length);
        for (int i = 0; i < source.Length && index + i < _codeEnd; i++)
        {
            _machine.Code.BeforeStore((uint)(index + i), 1, source[i]);
        }

        source.CopyTo(new Span<uint>(words, source.Length));
    }

    internal static Words MemoryOf(KarmaMachine machine) =>
        new(machine, KarmaMachine.StateBytes, (int)KarmaImage.MemoryWords, machine.Layout.CodeEnd);

    internal static Words RegistersOf(KarmaMachine machine) =>
        new(machine, KarmaMachine.RegistersOffset, KarmaMachine.Registers, codeEnd: 0);

    internal static ObjectDisposedException Disposed() => new(null, "The guest has been disposed.");

    /// <summary>Refuses later accesses and waits for those under way, since the machine is about to be freed.</summary>
    internal void Close()
    {
        _isClosed = true;
        Interlocked.MemoryBarrier();
        for (SpinWait wait = default; Volatile.Read(ref _users) > 0;)
        {
            wait.SpinOnce();
        }
    }

    private uint LoadCounted(long index)
    {
        using var use = new Use(this);
        return *At(index, 1);
    }

    private void StoreCounted(long index, uint value)
    {
        using var use = new Use(this);
        Store(index, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(long index, uint value)
    {
        uint* word = At(index, 1);
        if (index < _codeEnd)
        {
            _machine.Code.BeforeStore((uint)index, 1, value);
        }

        *word = value;
    }

    private uint* At(long index, int count)
    {
        byte* state = _machine.State;
        return state is not null && index >= 0 && index <= Length - count
            ? (uint*)(state + _offset) + index
            : throw Refusal(index, count);
    }

    private Exception Refusal(long index, int count)
    {
        if (_machine.State is null)
        {
            return Disposed();
        }

        string asked = count == 1 ? $"{index} is" : $"The {count} words from {index} reach";
        string whole = Length == KarmaMachine.Registers ? "the registers, which are" : "memory, whose cells are";
        return new ArgumentOutOfRangeException(nameof(index), $"{asked} outside {whole} 0 to {Length - 1}.");
    }

    /// <summary>Keeps the machine's memory from being freed, by another thread or by the collector.</summary>
    private readonly ref struct Use
    {
        private readonly Words _words;

        public Use(Words words)
        {
            _words = words;
            Interlocked.Increment(ref words._users);
            if (words._isClosed)
            {
                Dispose();
                throw Disposed();
            }
        }

        public void Dispose() => Interlocked.Decrement(ref _words._users);
    }
}
