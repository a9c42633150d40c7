using KarmaJit.Runtime.Machines.Karma;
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
        Keyword = Split(line.Slice(0, end), out Token labels, out Token operands);
        Labels = labels;
        Operands = operands;
    }

    /// <summary>From the first label to the last one's colon.</summary>
    public Token Labels { get; }

    /// <summary>A mnemonic, a type or a directive.</summary>
    public Token Keyword { get; }

    public Token Operands { get; }

    /// <summary>The keyword and the operands.</summary>
    public Token Code => Keyword.Through(Operands.IsEmpty ? Keyword : Operands);

    /// <summary>With the character that starts it.</summary>
    public Token Comment { get; }

    public bool Is(string keyword) =>
        Keyword.Length == keyword.Length && Keyword.Span.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    public static Semicolons SemicolonsIn(Dialect dialect) =>
        dialect == Dialect.Early ? Semicolons.Comment : Semicolons.Text;

    /// <summary>Takes the first name off <see cref="Labels"/>, or off what is left of them.</summary>
    public static Token TakeLabel(ref Token labels)
    {
        Token word = labels.FirstWord(out _, ',');
        Token name = word.Slice(0, word.Span.IndexOf(':'));
        labels = labels.Slice(name.End + 1 - labels.Start);
        return name;
    }

    private static Token Split(Token code, out Token labels, out Token operands)
    {
        Token keyword = code.FirstWord(out operands, ',');
        labels = keyword.Slice(0, 0);
        while (keyword.Span.IndexOf(':') is >= 0 and int colon)
        {
            labels = labels.Through(keyword.Slice(colon, 1));
            keyword = code.Slice(labels.End - code.Start).FirstWord(out operands, ',');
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

        Token keyword = Split(code.Slice(0, first), out _, out Token operands);
        if (operands.Span is not ['"', ..])
        {
            bool isPath = keyword.Span.Equals(Syntax.Include, StringComparison.OrdinalIgnoreCase);
            return isPath || operands.IsEmpty ? first : FindOutsideQuotes(text, operands.Start);
        }

        // Inner quotes need no escape, so a string ends at the first quote that only a comment follows.
        if (semicolons == Semicolons.Undecided && code.Trim().Span[^1] == '"')
        {
            return text.Length;
        }

        for (int i = operands.Start + 1; i < text.Length; i += text[i] == '\\' ? 2 : 1)
        {
            if (text[i] == '"' && code.Slice(i + 1).Trim() is { Span: [';', ..] } comment)
            {
                return comment.Start;
            }
        }

        return text.Length;
    }

    // A semicolon may be a character in an expression, or part of a file's name.
    private static int FindOutsideQuotes(ReadOnlySpan<char> text, int start)
    {
        bool isQuoted = false;
        int i = start;
        while (i < text.Length && (isQuoted || text[i] != ';'))
        {
            isQuoted ^= text[i] == '"';
            i += isQuoted ? (text[i] == '\\' ? 2 : 1) : Math.Max(1, Lexemes.LengthOfCharacter(text[i..]));
        }

        return Math.Min(i, text.Length);
    }
}
