using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// A Karma machine's memory or registers, as its host sees them. A compiled class makes this type public, and so
/// promises its public members for good.
/// </summary>
internal sealed unsafe class Words
{
    private readonly KarmaMachine _machine;
    private readonly int _offset;
    private readonly uint _codeEnd;

    private Words(KarmaMachine machine, int offset, int length, uint codeEnd) =>
        (_machine, _offset, Length, _codeEnd) = (machine, offset, length, codeEnd);

    public int Length { get; }

    public uint this[long index]
    {
        get
        {
            uint value = *At(index, 1);
            GC.KeepAlive(this);
            return value;
        }

        set
        {
            uint* word = At(index, 1);
            if (index < _codeEnd)
            {
                _machine.Code.BeforeStore((uint)index, 1, value);
            }

            *word = value;
            GC.KeepAlive(this);
        }
    }

    public void Read(long index, Span<uint> destination)
    {
        new Span<uint>(At(index, destination.Length), destination.Length).CopyTo(destination);
        GC.KeepAlive(this);
    }

    public void Write(long index, ReadOnlySpan<uint> source)
    {
        uint* words = At(index, source.Length);
        for (int i = 0; i < source.Length && index + i < _codeEnd; i++)
        {
            _machine.Code.BeforeStore((uint)(index + i), 1, source[i]);
        }

        source.CopyTo(new Span<uint>(words, source.Length));
        GC.KeepAlive(this);
    }

    internal static Words MemoryOf(KarmaMachine machine) =>
        new(machine, KarmaMachine.StateBytes, (int)KarmaImage.MemoryWords, machine.Layout.CodeEnd);

    internal static Words RegistersOf(KarmaMachine machine) =>
        new(machine, KarmaMachine.RegistersOffset, KarmaMachine.Registers, codeEnd: 0);

    internal static ObjectDisposedException Disposed() => new(null, "The guest has been disposed.");

    // The machine frees its memory when it is collected, so whoever uses the pointer has to keep this alive.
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
}
