using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>A stretch of memory whose address is known only when all those before it have their sizes.</summary>
internal abstract class Section
{
    /// <summary>The address of the first word.</summary>
    public uint Start { get; private set; }

    public bool IsPlaced { get; private set; }

    /// <summary>The words that the image holds for it so far.</summary>
    public int Count { get; protected set; }

    /// <summary>The labels that point here, in the order of their addresses.</summary>
    public List<Label> Labels { get; } = [];

    /// <summary>The data that the latest labels name, if they name any.</summary>
    public Extent? Latest { get; set; }

    public void PlaceAt(uint start)
    {
        Start = start;
        IsPlaced = true;
    }
}

/// <summary>The words of one <c>.space</c>.</summary>
internal sealed class Reservation : Section
{
    /// <summary>Null in the last one, which only marks the end of the others.</summary>
    public Operand? Size { get; set; }

    public int File { get; set; }
}

/// <summary>
/// The words of the code, the constants or the data while they grow, and the lines that they came from.
/// </summary>
internal sealed class Segment : Section
{
    private uint[] _words = new uint[64];

    public Span<uint> Words => _words.AsSpan(0, Count);

    /// <summary>Their addresses count from the segment's start.</summary>
    public LineList Lines { get; } = new();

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
}

/// <summary>A list of lines. The framework's would have to be compiled for this type at every start.</summary>
internal sealed class LineList
{
    private SourceLine[] _lines = new SourceLine[64];

    public int Count { get; private set; }

    public ref SourceLine this[int index] => ref _lines[index];

    public void Add(SourceLine line)
    {
        if (Count == _lines.Length)
        {
            var larger = new SourceLine[Count * 2];
            Array.Copy(_lines, larger, Count);
            _lines = larger;
        }

        _lines[Count++] = line;
    }

    /// <summary>Copies the lines into an array from an index on, with their addresses moved up.</summary>
    /// <returns>The index after the last.</returns>
    public int CopyTo(SourceLine[] lines, int index, uint start)
    {
        for (int i = 0; i < Count; i++)
        {
            lines[index++] = _lines[i] with { Address = start + _lines[i].Address };
        }

        return index;
    }
}
