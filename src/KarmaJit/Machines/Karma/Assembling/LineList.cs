using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Assembling;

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
