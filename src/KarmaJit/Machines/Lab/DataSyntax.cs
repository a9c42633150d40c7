using System.Globalization;
using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Lab;

/// <summary>A listing's data, which is written as Python prints it: <c>b'ab\n'</c> or <c>[1, 2, 3]</c>.</summary>
internal static class DataSyntax
{
    // Each escape's letter and, at the same index, what it stands for. Python prints only the first five.
    private const string Letters = "\\'nrt\"abfv";
    private const string Meanings = "\\'\n\r\t\"\a\b\f\v";
    private const int Printed = 5;

    public static byte[] Read(LineScanner line)
    {
        if (line.TryTake("b"))
        {
            return Unescape(line.TakeQuoted(line.Next.Span is "\"" ? '"' : '\''));
        }

        const string Help = "write data as b'text' or as [1, 2, 3]";
        var bytes = new List<byte>();
        line.Expect("[", Help);
        while (!line.TryTake("]"))
        {
            bytes.Add((byte)line.TakeNumber("a byte", 0, byte.MaxValue));
            if (!line.TryTake(",") && line.Next.Span is not "]")
            {
                throw line.Expected("',' or ']'", Help);
            }
        }

        return bytes.ToArray();
    }

    public static bool IsText(byte value) =>
        value is (>= (byte)' ' and <= (byte)'~') or (byte)'\n' or (byte)'\r' or (byte)'\t';

    /// <summary>A bytes literal if all of the data is text, and otherwise a list.</summary>
    public static string Write(byte[] data)
    {
        if (!Array.TrueForAll(data, IsText))
        {
            return $"[{string.Join(", ", data)}]";
        }

        char quote = data.Contains((byte)'\'') && !data.Contains((byte)'"') ? '"' : '\'';
        StringBuilder text = new StringBuilder("b").Append(quote);
        foreach (char c in data)
        {
            int escape = c == '\'' && quote == '"' ? -1 : Meanings.IndexOf(c, 0, Printed);
            _ = escape < 0 ? text.Append(c) : text.Append('\\').Append(Letters[escape]);
        }

        return text.Append(quote).ToString();
    }

    private static byte[] Unescape(Token literal)
    {
        var bytes = new List<byte>();
        ReadOnlySpan<char> text = literal.Span;
        for (int i = 0; i < text.Length;)
        {
            int length = 1;
            bytes.Add(text[i] switch
            {
                '\\' => ReadEscape(literal.Slice(i), out length),
                <= '\x7f' => (byte)text[i],
                _ => throw new SyntaxException(
                    literal.Slice(i, 1),
                    "a bytes literal holds only ASCII characters",
                    "write other bytes as in '\\xe9'"),
            });
            i += length;
        }

        return bytes.ToArray();
    }

    private static byte ReadEscape(Token escape, out int length)
    {
        ReadOnlySpan<char> text = escape.Span;
        length = 2;
        if (Letters.IndexOf(text[1], StringComparison.Ordinal) is >= 0 and int index)
        {
            return (byte)Meanings[index];
        }

        if (text is [_, 'x', _, _, ..] && byte.TryParse(text[2..4], NumberStyles.AllowHexSpecifier, null, out byte hex))
        {
            length = 4;
            return hex;
        }

        int octal = 0;
        for (length = 1; length < Math.Min(4, text.Length) && text[length] is >= '0' and <= '7'; length++)
        {
            octal = (8 * octal) + text[length] - '0';
        }

        return length > 1 && octal <= byte.MaxValue
            ? (byte)octal
            : throw new SyntaxException(
                escape.Slice(0, 2),
                $"unknown escape {escape.Slice(0, 2).Quoted}",
                "write a byte as in '\\x1b', and a backslash as '\\\\'");
    }
}
