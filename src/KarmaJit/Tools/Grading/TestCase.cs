namespace KarmaJit.Tools.Grading;

/// <summary>An input, and the output that a correct program gives for it.</summary>
internal sealed class TestCase
{
    private readonly byte[] _expectedAsSaved;
    private readonly byte[] _expected;
    private readonly bool _isExact;

    /// <param name="name">The files' name without its extension.</param>
    /// <param name="input">The input as saved.</param>
    /// <param name="expected">The output as saved.</param>
    /// <param name="isExact">
    /// Takes both byte for byte. Otherwise what an editor does to a text file makes no difference.
    /// </param>
    public TestCase(string name, byte[] input, byte[] expected, bool isExact)
    {
        Name = name;
        Input = isExact ? input : CaseText.Clean(input);
        _expectedAsSaved = expected;
        _expected = isExact ? expected : CaseText.Clean(expected);
        _isExact = isExact;
    }

    public string Name { get; }

    public byte[] Input { get; }

    public byte[] Expected => _expected;

    /// <summary>About how many bytes a correct program writes.</summary>
    public int ExpectedLength => _expected.Length;

    /// <summary>
    /// So many bytes of an output hold its first difference and some context, even if its lines all end in CRLF.
    /// </summary>
    public int DecisiveLength => (2 * Math.Max(_expected.Length, _expectedAsSaved.Length)) + 256;

    /// <returns>Null if the output is right.</returns>
    public Difference? Compare(ReadOnlySpan<byte> output, Leniency? leniency = null) =>
        output.SequenceEqual(_expectedAsSaved) ? null
        : _isExact ? Difference.Between(_expected, output)
        : (leniency ?? Leniency.None).Compare(
            CaseText.WithoutLastLineBreak(_expected), CaseText.WithoutLastLineBreak(CaseText.WithLineFeeds(output)));
}
