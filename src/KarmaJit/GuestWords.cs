using KarmaJit.Runtime.Hosting;

namespace KarmaJit;

/// <summary>An instance's memory or registers. A write into code takes effect as the guest's own would.</summary>
public sealed class GuestWords
{
    private readonly Words _words;

    internal GuestWords(Words words) => _words = words;

    /// <summary>How many words there are.</summary>
    public int Length => _words.Length;

    /// <summary>One word.</summary>
    /// <param name="index">An address, or a register's number.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such word.</exception>
    public uint this[long index] { get => _words[index]; set => _words[index] = value; }

    /// <summary>Copies words out of the guest.</summary>
    /// <param name="index">The first word.</param>
    /// <param name="destination">Takes as many words as it holds.</param>
    /// <exception cref="ArgumentOutOfRangeException">Some of the words do not exist.</exception>
    public void Read(long index, Span<uint> destination) => _words.Read(index, destination);

    /// <summary>Copies words into the guest.</summary>
    /// <param name="index">The first word.</param>
    /// <param name="source">The values.</param>
    /// <exception cref="ArgumentOutOfRangeException">Some of the words do not exist; none is written.</exception>
    public void Write(long index, ReadOnlySpan<uint> source) => _words.Write(index, source);
}
