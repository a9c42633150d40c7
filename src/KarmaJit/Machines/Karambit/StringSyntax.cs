using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karambit;

/// <summary>The strings of assembly and BASIC: a byte for each character, and a zero after the last.</summary>
internal static class StringSyntax
{
    public static byte[] Read(LineScanner line)
    {
        Token literal = line.TakeQuoted('"');
        ReadOnlySpan<char> text = literal.Span;
        var bytes = new List<byte>();
        for (int i = 0; i < text.Length; i++)
        {
            bytes.Add((byte)(text[i] switch
            {
                '\\' => Unescape(literal.Slice(i++, 2)),
                > '\x7f' when literal.File.IsEncodingGuessed => throw new SyntaxException(
                    literal.Slice(i, 0),
                    "the file is not Unicode, so it is not known which character this is",
                    "save it as UTF-8"),
                > '\xff' => throw new SyntaxException(
                    literal.Slice(i, 0),
                    $"U+{(int)text[i]:X4} does not fit a byte: Karambit has only the first 256 characters",
                    Characters.ExplainLookAlike(text.Slice(i, 1))),
                char plain => plain,
            }));
        }

        bytes.Add(0);
        return bytes.ToArray();
    }

    /// <summary>Whether <see cref="Write"/> shows a byte so that any editor keeps it.</summary>
    public static bool CanWrite(byte value) => value is (>= (byte)' ' and <= (byte)'~') or (byte)'\n';

    public static string Write(ReadOnlySpan<byte> text) =>
        new StringBuilder(Encoding.ASCII.GetString(text))
            .Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n").Insert(0, '"').Append('"').ToString();

    private static char Unescape(Token escape) => escape.Span[1] switch
    {
        'n' => '\n',
        '"' or '\\' => escape.Span[1],
        _ => throw new SyntaxException(escape, $"unknown escape {escape.Quoted}", "the escapes are \\n, \\\" and \\\\"),
    };
}
