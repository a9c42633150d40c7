using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>What a semicolon means while a line is read.</summary>
internal enum Semicolons
{
    Text,
    Comment,

    /// <summary>
    /// The dialect is not known yet: a semicolon starts a comment unless the line can be read without that.
    /// </summary>
    Undecided,
}

/// <summary>A line in its parts: <c>label: keyword operands # comment</c>. Any of them may be empty.</summary>
internal readonly struct Statement
{
    public Statement(Token line, Semicolons semicolons)
    {
        int hash = FindHash(line.Span);
        Token code = line.Slice(0, hash);
        int end = semicolons == Semicolons.Text ? hash : FindSemicolon(code, semicolons);
        Comment = line.Slice(end);
        Keyword = Split(line.Slice(0, end), out Token label, out Token operands);
        Label = label;
        Operands = operands;
    }

    /// <summary>With its colon.</summary>
    public Token Label { get; }

    /// <summary>A mnemonic, a type or a directive.</summary>
    public Token Keyword { get; }

    public Token Operands { get; }

    /// <summary>The keyword and the operands.</summary>
    public Token Code => Keyword.Through(Operands.IsEmpty ? Keyword : Operands);

    /// <summary>With the character that starts it.</summary>
    public Token Comment { get; }

    public bool Is(string keyword) =>
        Keyword.Length == keyword.Length && Keyword.Span.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    private static Token Split(Token code, out Token label, out Token operands)
    {
        Token keyword = code.FirstWord(out operands, ',');
        label = keyword.Slice(0, keyword.Span.IndexOf(':') + 1);
        if (!label.IsEmpty)
        {
            keyword = code.Slice(label.End - code.Start).FirstWord(out operands, ',');
        }

        operands = operands.Trim();
        return keyword;
    }

    // Quotes do not protect a hash; only a backslash does.
    private static int FindHash(ReadOnlySpan<char> line)
    {
        for (int i = line.IndexOf('#'); i >= 0 && i < line.Length; i++)
        {
            if (line[i] == '#' && (i == 0 || line[i - 1] != '\\'))
            {
                return i;
            }
        }

        return line.Length;
    }

    private static int FindSemicolon(Token code, Semicolons semicolons)
    {
        ReadOnlySpan<char> text = code.Span;
        int first = text.IndexOf(';');
        if (first < 0)
        {
            return text.Length;
        }

        Split(code.Slice(0, first), out _, out Token operands);
        if (operands.Span is not [('"' or '\'') and char quote, ..])
        {
            return first;
        }

        // Inner quotes need no escape, so a literal ends at the first quote that only a comment follows.
        if (semicolons == Semicolons.Undecided && code.Trim().Span[^1] == quote)
        {
            return text.Length;
        }

        for (int i = operands.Start + 1; i < text.Length; i += text[i] == '\\' ? 2 : 1)
        {
            if (text[i] == quote && code.Slice(i + 1).Trim() is { Span: [';', ..] } comment)
            {
                return comment.Start;
            }
        }

        return text.Length;
    }
}
