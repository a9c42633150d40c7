using System.Text;

namespace KarmaJit.Tools.Grading;

/// <summary>
/// Undoes what editors and shells do to a case's files. Other bytes stay as they are, whatever their encoding.
/// </summary>
internal static class CaseText
{
    /// <summary>Drops a byte order mark, turns marked UTF-16 into UTF-8, and turns CRLF into LF.</summary>
    public static byte[] Clean(ReadOnlySpan<byte> file) => WithLineFeeds(file switch
    {
        [0xef, 0xbb, 0xbf, .. var text] => text,
        [0xff, 0xfe, .. var text] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(text)),
        [0xfe, 0xff, .. var text] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(text)),
        _ => file,
    });

    public static byte[] WithLineFeeds(ReadOnlySpan<byte> text)
    {
        var result = new MemoryStream(text.Length);
        while (text.IndexOf("\r\n"u8) is >= 0 and int end)
        {
            result.Write(text[..end]);
            text = text[(end + 1)..];
        }

        result.Write(text);
        return result.ToArray();
    }

    public static ReadOnlySpan<byte> WithoutLastLineBreak(ReadOnlySpan<byte> text) =>
        text is [.. var rest, (byte)'\n'] ? rest : text;
}
