using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Splits expressions into names, numbers, characters and signs.</summary>
internal static class Lexemes
{
    /// <summary>The first lexeme, which is empty if there is none, and what follows it.</summary>
    public static Token First(Token text, out Token rest)
    {
        ReadOnlySpan<char> span = text.Span;
        int start = 0;
        while (start < span.Length && Characters.IsBlank(span[start]))
        {
            start++;
        }

        Token lexeme = text.Slice(start, LengthOfFirst(span[start..]));
        rest = text.Slice(start + lexeme.Length);
        return lexeme;
    }

    public static IEnumerable<Token> All(Token text)
    {
        while (First(text, out text) is { IsEmpty: false } lexeme)
        {
            yield return lexeme;
        }
    }

    /// <summary>Takes the first item off a list that commas part.</summary>
    /// <returns>Whether another follows it.</returns>
    public static bool TakeItem(ref Token list, out Token item)
    {
        ReadOnlySpan<char> text = list.Span;
        int end = 0;
        while (end < text.Length && text[end] != ',')
        {
            end += Math.Max(1, LengthOfCharacter(text[end..]));
        }

        item = list.Slice(0, end).Trim();
        list = list.Slice(Math.Min(end + 1, text.Length));
        return end < text.Length;
    }

    /// <summary>The length of the character in quotes that a text starts with, or 0 if it starts with none.</summary>
    public static int LengthOfCharacter(ReadOnlySpan<char> text) => text switch
    {
        ['\'', '\\', _, '\'', ..] => 4,
        ['\'', _, '\'', ..] => 3,
        _ => 0,
    };

    /// <summary>Whether a word is spelt as a label may be.</summary>
    public static bool IsName(ReadOnlySpan<char> word)
    {
        foreach (char c in word)
        {
            if (!char.IsAsciiLetterOrDigit(c) && c is not ('_' or '.'))
            {
                return false;
            }
        }

        return word is [not (>= '0' and <= '9'), ..];
    }

    public static bool HasCapitals(ReadOnlySpan<char> word) => word.ContainsAnyInRange('A', 'Z');

    /// <summary>Whether a lexeme is meant as a name, a number or a character, however it is spelt.</summary>
    public static bool IsValue(Token lexeme) => lexeme.Span is [char first, ..] && (first == '\'' || IsInWord(first));

    private static bool IsInWord(char c) => char.IsLetterOrDigit(c) || c is '_' or '.';

    private static int LengthOfFirst(ReadOnlySpan<char> text)
    {
        if (text is ['\'', .. var inside])
        {
            return LengthOfCharacter(text) is > 0 and int sound ? sound
                : inside.IndexOf('\'') is >= 0 and int closing ? closing + 2
                : text.Length;
        }

        int length = 0;
        while (length < text.Length && IsInWord(text[length]))
        {
            length++;
        }

        return length > 0 || text.IsEmpty ? length
            : text is ['<', '<', ..] or ['>', '>', ..] or ['/', '/', ..] || char.IsSurrogate(text[0])
            ? Math.Min(2, text.Length)
            : 1;
    }
}
