using System.Text;
using System.Text.Unicode;

namespace KarmaJit.Sources;

/// <summary>Turns a file's bytes into lines, however an editor saved it.</summary>
internal static class SourceDecoder
{
    // The start of a file tells its encoding, and whether it is text at all.
    private const int SampleBytes = 4096;

    /// <summary>Whether a file looks like text in some encoding, and not like a binary.</summary>
    public static bool IsText(byte[] content)
    {
        string sample = TextOf(content.AsSpan(0, Math.Min(content.Length, SampleBytes)), out _);
        int controls = 0;
        foreach (char c in sample)
        {
            controls += c < ' ' && c != '\e' && !Characters.IsBlank(c) ? 1 : 0;
        }

        // A stray control character is better reported where it stands. One byte in ten of compressed data is one.
        return controls <= 1 + (sample.Length / 50) || MixedEncodings.Find("", content) is not null;
    }

    /// <exception cref="DiagnosticException">
    /// The file is not text, or passes one of the <see cref="SourceLimits"/>.
    /// </exception>
    public static SourceFile Decode(string path, byte[] content)
    {
        if (HasZero(content) && MixedEncodings.Find(path, content) is { } mixture)
        {
            throw new DiagnosticException([mixture]);
        }

        if (!IsText(content))
        {
            throw new DiagnosticException(
            [
                new Diagnostic(path, "this is a binary file, not a source") { Help = "save the program as plain text" },
            ]);
        }

        return new SourceFile(path, Split(path, TextOf(content, out bool isGuessed))) { IsEncodingGuessed = isGuessed };
    }

    // IndexOf is precompiled for bytes, and Contains would start the JIT.
    private static bool HasZero(ReadOnlySpan<byte> content) => content.IndexOf((byte)0) != -1;

    private static string TextOf(ReadOnlySpan<byte> bytes, out bool isGuessed)
    {
        isGuessed = false;
        Encoding? wide = bytes switch
        {
            [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xfe, 0xff, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xff, 0xfe, ..] => Encoding.Unicode,
            [0xfe, 0xff, ..] => Encoding.BigEndianUnicode,
            _ => UnmarkedUtf16(bytes[..Math.Min(bytes.Length, SampleBytes)]),
        };
        if (wide is not null)
        {
            return wide.GetString(bytes).TrimStart('\ufeff');
        }

        bytes = bytes is [0xef, 0xbb, 0xbf, ..] ? bytes[3..] : bytes;
        isGuessed = !Utf8.IsValid(bytes);
        return isGuessed ? FromWindows1251(bytes) : Encoding.UTF8.GetString(bytes);
    }

    // In UTF-16 every ASCII character has a zero byte, always on the same side.
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> sample)
    {
        int lean = 0;
        for (int i = 0; i + 1 < sample.Length; i += 2)
        {
            lean += (sample[i + 1] == 0 ? 1 : 0) - (sample[i] == 0 ? 1 : 0);
        }

        return Math.Abs(lean) <= 1 + (sample.Length / 40) ? null
            : lean > 0 ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
    }

    // A method of its own, so that the code pages' assembly is loaded only for a file that needs it.
    private static string FromWindows1251(ReadOnlySpan<byte> bytes) =>
        CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetString(bytes);

    private static string[] Split(string path, string text)
    {
        var lines = new List<string>();
        for (int start = 0; start < text.Length;)
        {
            int length = text.AsSpan(start).IndexOfAny('\n', '\r') is >= 0 and int end ? end : text.Length - start;
            if (length > SourceLimits.MaxLineLength || lines.Count == SourceLimits.MaxLines)
            {
                throw TooLong(path, lines.Count + 1);
            }

            lines.Add(text.Substring(start, length));
            start += length + (text.AsSpan(start + length) is ['\r', '\n', ..] ? 2 : 1);
        }

        return lines.ToArray();
    }

    private static DiagnosticException TooLong(string path, int line) => new([
        line > SourceLimits.MaxLines
            ? new Diagnostic(path, $"the file is longer than the limit of {SourceLimits.MaxLines} lines")
            : new Diagnostic(path, $"the line is longer than the limit of {SourceLimits.MaxLineLength} characters")
            {
                Line = line,
                Column = 1,
            }]);
}
