using System.Globalization;
using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Protocol;

/// <summary>The framing of both protocols: headers with a Content-Length, an empty line and a body.</summary>
internal static class Frames
{
    private const string LengthHeader = "Content-Length:";

    // Room for the largest source, escaped.
    private const int MaxBody = 2 * SourceLimits.MaxBytes;

    // A longer line is no header, but its end may be one that follows a miscounted body.
    private const int MaxHeader = 1024;

    public static byte[] Wrap(byte[] body) =>
        [.. Encoding.ASCII.GetBytes($"{LengthHeader} {body.Length}\r\n\r\n"), .. body];

    /// <summary>The next body; an empty one if its headers give no usable length, and null at the end.</summary>
    public static byte[]? Read(Stream input)
    {
        int? length = null;
        while (ReadLine(input) is { } line)
        {
            if (line.LastIndexOf(LengthHeader, StringComparison.OrdinalIgnoreCase) is >= 0 and int start)
            {
                ReadOnlySpan<char> digits = line.AsSpan(start + LengthHeader.Length).Trim();
                bool isNumber = int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int count);
                length = isNumber && count <= MaxBody ? count : 0;
            }
            else if (line.Length > 0)
            {
                length ??= 0;
            }
            else if (length is { } expected)
            {
                byte[] body = new byte[expected];
                return input.ReadAtLeast(body, expected, throwOnEndOfStream: false) == expected ? body : null;
            }
        }

        return null;
    }

    private static string? ReadLine(Stream input)
    {
        var line = new StringBuilder();
        for (int next = input.ReadByte(); next != '\n'; next = input.ReadByte())
        {
            if (next < 0)
            {
                return null;
            }

            if (line.Append((char)next).Length > MaxHeader)
            {
                line.Remove(0, MaxHeader / 2);
            }
        }

        return line.ToString().TrimEnd('\r');
    }
}
