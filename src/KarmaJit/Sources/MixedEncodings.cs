using System.Text;

namespace KarmaJit.Sources;

/// <summary>Finds where a text turns to UTF-16 or from it, as when two tools have written to one file.</summary>
internal static class MixedEncodings
{
    // A few characters tell UTF-16, and the text may change back after them.
    private const int SampleBytes = 32;

    /// <returns>Null if the file has one encoding, or is no text.</returns>
    public static Diagnostic? Find(string path, ReadOnlySpan<byte> file)
    {
        int zero = file.IndexOf((byte)0);
        int line = zero < 0 ? 0 : file is [0xff, 0xfe, ..] ? WhereWideEnds(file) : WhereWideBegins(file, zero);
        string change = file is [0xff, ..] ? "from UTF-16 to an 8-bit encoding" : "to UTF-16";
        return line == 0 ? null : new Diagnostic(path, $"the file mixes encodings: it changes {change} at this line")
        {
            Line = line,
            Help = "Windows PowerShell's '>>' appends UTF-16, and other tools do not; "
                + "type the text from here on again, and save the file as UTF-8",
        };
    }

    private static int WhereWideBegins(ReadOnlySpan<byte> file, int firstZero)
    {
        int start = Math.Max(firstZero - 1, 0);
        ReadOnlySpan<byte> lines = file[..(file[..start].LastIndexOf((byte)'\n') + 1)];
        ReadOnlySpan<byte> sample = file.Slice(start, Math.Min(SampleBytes, file.Length - start) & ~1);
        if (lines.IsEmpty || !IsNarrowText(lines) || sample.Count((byte)0) < 2)
        {
            return 0;
        }

        string wide = Encoding.Unicode.GetString(sample);
        return wide.Any(c => char.IsControl(c) && !char.IsWhiteSpace(c)) ? 0 : lines.Count((byte)'\n') + 1;
    }

    private static int WhereWideEnds(ReadOnlySpan<byte> file)
    {
        int end = file.LastIndexOf((byte)0) + 1;
        return file[end..] is [_, .., (byte)'\n'] tail && IsNarrowText(tail) ? file[..end].Count("\n\0"u8) + 1 : 0;
    }

    private static bool IsNarrowText(ReadOnlySpan<byte> bytes) =>
        !bytes.ContainsAnyInRange((byte)0, (byte)('\t' - 1)) && !bytes.ContainsAnyInRange((byte)('\r' + 1), (byte)0x19);
}
