using System.Globalization;
using System.Text;
using System.Text.Unicode;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Disassembling;

/// <summary>Recovers a typed constant from its words, where some source gives exactly those.</summary>
internal static class ConstantReader
{
    // Even if every byte needs an escape, the line stays within the assembler's limit.
    private const int MaxStringBytes = SourceLimits.MaxLineLength / 4;

    /// <summary>The constant whose type word comes first, and how many words it takes; or null.</summary>
    /// <param name="count">How many values follow the type word, unless it is that of a string.</param>
    public static string? Read(ReadOnlySpan<uint> words, int count, out int length)
    {
        var type = (ConstantType)words[0];
        int width = type is ConstantType.UInt64 or ConstantType.Double ? 2 : 1;
        length = 1 + (count * width);
        if (type == ConstantType.String)
        {
            return StringOf(words[1..], ref length) is { } text ? $"{Syntax.Types[(int)type]} {text}" : null;
        }

        if (words.Length < length || type > ConstantType.String)
        {
            return null;
        }

        var values = new List<string?>();
        for (int i = 1; i < length; i += width)
        {
            ulong value = words[i] | (width == 1 ? 0 : (ulong)words[i + 1] << 32);
            values.Add(type switch
            {
                ConstantType.Double => DoubleOf(value),
                ConstantType.Char when value < 0x80 && Quote([(byte)value], '\'') is { } quoted => quoted,
                ConstantType.Char when value > byte.MaxValue || count == 1 => null,
                _ => $"{value}",
            });
        }

        return values.Contains(null) ? null : $"{Syntax.Types[(int)type]} {string.Join(", ", values)}";
    }

    private static string? DoubleOf(ulong bits)
    {
        string sign = bits >= DoubleLiteral.Sign ? "-" : "";
        return (bits & ~DoubleLiteral.Sign) switch
        {
            < DoubleLiteral.Infinity =>
                BitConverter.UInt64BitsToDouble(bits).ToString(CultureInfo.InvariantCulture).ToLowerInvariant(),
            DoubleLiteral.Infinity => sign + "inf",
            DoubleLiteral.QuietNaN => sign + "nan",
            > DoubleLiteral.QuietNaN and ulong nan => $"{sign}nan(0x{nan - DoubleLiteral.QuietNaN:x})",
            _ => null,
        };
    }

    private static string? StringOf(ReadOnlySpan<uint> words, ref int length)
    {
        var bytes = new List<byte>();
        foreach (uint word in words)
        {
            if (word == 0)
            {
                length = bytes.Count + 2;
                return Quote([.. bytes], '"');
            }

            // Giving up at the first control character keeps a run of type words from taking quadratic time.
            if (word is > byte.MaxValue or < '\a' || bytes.Count == MaxStringBytes)
            {
                break;
            }

            bytes.Add((byte)word);
        }

        return null;
    }

    private static string? Quote(byte[] bytes, char quote)
    {
        if (!Utf8.IsValid(bytes))
        {
            return null;
        }

        var text = new StringBuilder().Append(quote);
        foreach (char c in Encoding.UTF8.GetString(bytes))
        {
            if (Syntax.Escaped.IndexOf(c) is >= 0 and int escape && (c == quote || c is not ('\'' or '"' or '?')))
            {
                text.Append('\\').Append(Syntax.Escapes[escape]);
            }
            else if (Characters.Printable([c])[0] == c)
            {
                text.Append(c);
            }
            else
            {
                return null;
            }
        }

        return text.Append(quote).ToString();
    }
}
