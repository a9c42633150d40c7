namespace KarmaJit.Machines.Karma.Assembling;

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
