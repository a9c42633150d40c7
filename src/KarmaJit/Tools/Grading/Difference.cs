using System.Buffers;
using System.Globalization;
using System.Text;

namespace KarmaJit.Tools.Grading;

/// <summary>Where an output first departs from the expected one.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="Column">In characters, counted from 1.</param>
/// <param name="Expected">The expected line around that place, with everything unprintable escaped.</param>
/// <param name="Actual">The same of the output.</param>
internal sealed record Difference(int Line, int Column, string Expected, string Actual)
{
    // Enough bytes on either side to recognise the place, and few enough for one line of a terminal.
    private const int Context = 24;

    /// <returns>Null if they are the same.</returns>
    public static Difference? Between(ReadOnlySpan<byte> expected, ReadOnlySpan<byte> actual)
    {
        int at = expected.CommonPrefixLength(actual);
        if (at == expected.Length && at == actual.Length)
        {
            return null;
        }

        int lineStart = expected[..at].LastIndexOf((byte)'\n') + 1;
        at = CharacterStart(expected, at, lineStart);
        int from = CharacterStart(expected, Math.Max(lineStart, at - Context), lineStart);
        string cut = from > lineStart ? "..." : "";
        return new Difference(
            Line: expected[..at].Count((byte)'\n') + 1,
            Column: Encoding.UTF8.GetCharCount(expected[lineStart..at]) + 1,
            cut + Excerpt(expected[from..], at - from + Context),
            cut + Excerpt(actual[from..], at - from + Context));
    }

    public override string ToString() =>
        $"line {Line}, column {Column}: expected {Quoted(Expected)}, got {Quoted(Actual)}";

    private static string Quoted(string excerpt) => excerpt.Length == 0 ? "the end of the output" : $"\"{excerpt}\"";

    private static int CharacterStart(ReadOnlySpan<byte> text, int index, int lineStart)
    {
        int earliest = Math.Max(lineStart, index - 3);
        while (index > earliest && index < text.Length && (text[index] & 0xc0) == 0x80)
        {
            index--;
        }

        return index;
    }

    private static string Excerpt(ReadOnlySpan<byte> text, int length)
    {
        text = text.IndexOf((byte)'\n') is >= 0 and int end ? text[..(end + 1)] : text;
        var excerpt = new StringBuilder();
        int next = 0;
        while (next < Math.Min(length, text.Length))
        {
            bool isValid = Rune.DecodeFromUtf8(text[next..], out Rune rune, out int size) == OperationStatus.Done;
            excerpt.Append(rune.Value switch
            {
                '\n' => @"\n",
                '\r' => @"\r",
                '\t' => @"\t",
                '"' or '\\' => $@"\{rune}",
                _ when isValid && IsVisible(rune) => rune.ToString(),
                _ => string.Concat(text.Slice(next, size).ToArray().Select(each => $@"\x{each:x2}")),
            });
            next += size;
        }

        return next < text.Length ? excerpt + "..." : excerpt.ToString();
    }

    private static bool IsVisible(Rune rune) => rune.Value == ' ' || !(Rune.IsWhiteSpace(rune)
        || Rune.GetUnicodeCategory(rune)
            is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.OtherNotAssigned);
}
