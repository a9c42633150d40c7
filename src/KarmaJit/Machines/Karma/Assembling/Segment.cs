using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>
/// The words of the code, the constants or the data while they grow, and the lines that they came from.
/// </summary>
internal sealed class Segment
{
    private uint[] _words = new uint[64];
    private SourceLine[] _lines = new SourceLine[64];

    public int Count { get; private set; }

    public int LineCount { get; private set; }

    /// <summary>The address of the first word, known once the segments before this one are whole.</summary>
    public uint Start { get; set; }

    public Span<uint> Words => _words.AsSpan(0, Count);

    /// <summary>The labels that point here, in the order of their addresses.</summary>
    public List<Label> Labels { get; } = [];

    public void Add(uint word)
    {
        if (Count == _words.Length)
        {
            uint[] larger = new uint[Count * 2];
            Array.Copy(_words, larger, Count);
            _words = larger;
        }

        _words[Count++] = word;
    }

    public void CopyTo(uint[] memory) => Array.Copy(_words, 0, memory, Start, Count);

    /// <summary>Records that the next word comes from a line.</summary>
    public void Mark(int file, int line)
    {
        if (LineCount == _lines.Length)
        {
            var larger = new SourceLine[LineCount * 2];
            Array.Copy(_lines, larger, LineCount);
            _lines = larger;
        }

        _lines[LineCount++] = new SourceLine((uint)Count, file, line);
    }

    public SourceLine Line(int index) => _lines[index] with { Address = Start + _lines[index].Address };
}
