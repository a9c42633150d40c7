namespace KarmaJit.Sources;

/// <summary>A span of one line of a source: a word, the rest of a line, or an empty place to point at.</summary>
/// <param name="file">The file.</param>
/// <param name="line">The line, counted from 1.</param>
/// <param name="start">The first character, counted from 0.</param>
/// <param name="length">The number of characters.</param>
internal readonly struct Token(SourceFile file, int line, int start, int length)
{
    public SourceFile File { get; } = file;

    public int Line { get; } = line;

    public int Start { get; } = start;

    public int Length { get; } = length;

    public int End => Start + Length;

    public bool IsEmpty => Length == 0;

    public ReadOnlySpan<char> Span => File.Lines[Line - 1].AsSpan(Start, Length);

    public string Text => File.Lines[Line - 1].Substring(Start, Length);

    /// <summary>The text as a message shows it: in quotes, and cut short if it is long.</summary>
    public string Quoted => Characters.Quote(Span);

    public Token Slice(int offset, int count) => new(File, Line, Start + offset, count);

    public Token Slice(int offset) => Slice(offset, Length - offset);

    /// <summary>From this token's start to the end of a later one on the same line.</summary>
    public Token Through(Token last) => new(File, Line, Start, last.End - Start);

    /// <summary>The token without blanks at either end.</summary>
    public Token Trim()
    {
        ReadOnlySpan<char> text = Span;
        int first = 0;
        int end = text.Length;
        while (end > 0 && Characters.IsBlank(text[end - 1]))
        {
            end--;
        }

        while (first < end && Characters.IsBlank(text[first]))
        {
            first++;
        }

        return Slice(first, end - first);
    }

    /// <summary>
    /// The first word, which is empty if there is none, and what follows it. Blanks part words, and so does
    /// <paramref name="separator"/>.
    /// </summary>
    public Token FirstWord(out Token rest, char separator = ' ')
    {
        ReadOnlySpan<char> text = Span;
        int first = 0;
        while (first < text.Length && (text[first] == separator || Characters.IsBlank(text[first])))
        {
            first++;
        }

        int end = first;
        while (end < text.Length && text[end] != separator && !Characters.IsBlank(text[end]))
        {
            end++;
        }

        Token word = Slice(first, end - first);
        rest = Slice(end);
        return word;
    }

    public override string ToString() => Text;
}
