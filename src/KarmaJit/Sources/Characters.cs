using System.Globalization;
using System.Text;

namespace KarmaJit.Sources;

/// <summary>What word processors, PDFs and second keyboard layouts put into sources.</summary>
internal static class Characters
{
    // Enough for any sensible name, and short enough to keep a message on one line.
    private const int MaxQuoted = 60;

    private const string Cyrillic = "аеорсухкіјѕАВЕКМНОРСТУХІЈЅ";
    private const string Latin = "aeopcyxkijsABEKMHOPCTYXIJS";

    /// <summary>
    /// White space, with the no-break and zero-width spaces, a stray byte order mark and the DOS end-of-file mark.
    /// </summary>
    public static bool IsBlank(char c) =>
        c is not (> ' ' and <= '~') && (char.IsWhiteSpace(c) || c is '\u200b' or '\u2060' or '\ufeff' or '\u001a');

    /// <summary>Explains the first character that only looks like ASCII or cannot be seen, if there is one.</summary>
    /// <param name="text">The text.</param>
    /// <param name="mayBeRussian">Whether it may rightly hold Cyrillic words, as a file's name may.</param>
    public static string? ExplainLookAlike(ReadOnlySpan<char> text, bool mayBeRussian = false)
    {
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (char.IsControl(c) && !IsBlank(c))
            {
                return c == '\e'
                    ? "U+001B starts a terminal's colour code; save the text without colours"
                    : $"U+{(int)c:X4} is an invisible control character; delete it";
            }

            string? explanation = c switch
            {
                '“' or '”' or '„' or '«' or '»' or '″' => "is a curly quote; type a straight \" instead",
                '‘' or '’' or '‚' or '′' or '´' => "is a curly quote; type a straight ' instead",
                (>= '\u2010' and <= '\u2015') or '\u2212' => "is a typographic dash; type a plain - instead",
                >= '\ufb00' and <= '\ufb04' => "is a ligature; type its letters one by one",
                >= '\uff01' and <= '\uff5e' => $"is a full-width character; type a plain {(char)(c - 0xfee0)} instead",
                _ when Cyrillic.IndexOf(c) is >= 0 and int index && IsMeantAsLatin(WordAt(text, i), mayBeRussian) =>
                    $"is a Cyrillic letter that looks like the Latin '{Latin[index]}'; retype it in a Latin layout",
                _ => null,
            };
            if (explanation is not null)
            {
                return $"'{c}' (U+{(int)c:X4}) {explanation}";
            }
        }

        return null;
    }

    /// <summary>Text in quotes, cut short if it is long.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length <= MaxQuoted ? $"'{text}'" : $"'{text[..MaxQuoted]}...'";

    /// <summary>
    /// Text that is safe to show on a terminal. Each character stays one character, so columns keep their meaning.
    /// </summary>
    public static string Printable(ReadOnlySpan<char> text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            printable.Append(c switch
            {
                _ when IsBlank(c) => ' ',
                _ when char.GetUnicodeCategory(c) is UnicodeCategory.Control or UnicodeCategory.Format => '\ufffd',
                _ => c,
            });
        }

        return printable.ToString();
    }

    private static ReadOnlySpan<char> WordAt(ReadOnlySpan<char> text, int index)
    {
        (int start, int end) = (index, index);
        while (start > Math.Max(0, index - MaxQuoted) && char.IsLetter(text[start - 1]))
        {
            start--;
        }

        while (end < Math.Min(text.Length, index + MaxQuoted) && char.IsLetter(text[end]))
        {
            end++;
        }

        return text[start..end];
    }

    // A word with a letter that no Latin one resembles was written in Russian on purpose.
    private static bool IsMeantAsLatin(ReadOnlySpan<char> word, bool mayBeRussian)
    {
        bool hasLatin = false;
        foreach (char c in word)
        {
            hasLatin |= char.IsAsciiLetter(c);
            if (!char.IsAsciiLetter(c) && !Cyrillic.Contains(c, StringComparison.Ordinal))
            {
                return false;
            }
        }

        return hasLatin || !mayBeRussian;
    }
}
