using System.Globalization;
using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla.Assembling;

/// <summary>Reads numbers, strings and raw bytes. A bad one is reported, and gives a harmless value.</summary>
internal sealed class Literals(DiagnosticBag diagnostics)
{
    /// <summary>A decimal integer that fits a signed field of so many bits.</summary>
    public long Signed(Token text, int bits, string? help = null) =>
        Integer(text, long.MinValue >> (64 - bits), long.MaxValue >> (64 - bits), help);

    public long Integer(Token text, long min, long max, string? help = null)
    {
        ReadOnlySpan<char> digits = text.Span is ['-' or '+', .. var rest] ? rest : text.Span;
        if (digits.IsEmpty || digits.ContainsAnyExceptInRange('0', '9'))
        {
            diagnostics.Error(
                text,
                text.IsEmpty ? "a number is missing" : $"{text.Quoted} is not a decimal integer",
                HelpForNonDecimal(text.Span));
            return 0;
        }

        if (long.TryParse(text.Span, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value)
            && value >= min
            && value <= max)
        {
            return value;
        }

        diagnostics.Error(
            text, FormattableString.Invariant($"{text.Quoted} is out of range: it must be from {min} to {max}"), help);
        return 0;
    }

    public double Double(Token text)
    {
        if (double.TryParse(text.Span, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            && !text.Span.Contains('\0'))
        {
            return value;
        }

        bool isTooLarge = double.IsInfinity(value) && char.IsAsciiDigit(text.Span[^1]);
        diagnostics.Error(
            text, isTooLarge ? $"{text.Quoted} is too large for a double" : $"{text.Quoted} is not a decimal number");
        return 0;
    }

    /// <summary>
    /// The text between quotes. With no escapes, it ends at the first quote after which there is only a comment.
    /// </summary>
    public Token? Quoted(Token rest)
    {
        rest = rest.Trim();
        if (rest.Span is not ['"', ..])
        {
            diagnostics.Error(Syntax.WithoutComment(rest).Trim(), "a string in double quotes is expected");
            return null;
        }

        for (int end = 1; end < rest.Length; end++)
        {
            if (rest.Span[end] == '"' && rest.Slice(end + 1).Trim().Span is [] or [';', ..])
            {
                return rest.Slice(1, end - 1);
            }
        }

        diagnostics.Error(
            rest,
            rest.Span[1..].Contains('"') ? "only a comment may follow the string" : "the string has no closing quote");
        return null;
    }

    /// <summary>The bytes of a string constant, in UTF-8.</summary>
    public byte[] String(Token rest)
    {
        if (Quoted(rest) is not { } text)
        {
            return [];
        }

        byte[] bytes = Encoding.UTF8.GetBytes(text.Text);
        if (text.File.IsEncodingGuessed && !Ascii.IsValid(bytes))
        {
            diagnostics.Add(DiagnosticBag.At(
                text, "the string is not ASCII, and the file is not Unicode", "save the file as UTF-8"));
        }
        else if (bytes.Length is 0 or > byte.MaxValue)
        {
            string? help = bytes.Length == 0 ? null : "split it: constants lie next to each other on the global stack";
            diagnostics.Add(DiagnosticBag.At(
                text, $"a string holds from 1 to {byte.MaxValue} bytes, and this one has {bytes.Length}", help));
            return [];
        }

        return bytes;
    }

    /// <summary>Bytes written as pairs of hexadecimal digits; none if that is not what the text is.</summary>
    public static byte[] Hex(Token text)
    {
        byte[] bytes = new byte[text.Length / 2];
        return Convert.FromHexString(text.Span, bytes, out _, out _) == System.Buffers.OperationStatus.Done
            ? bytes
            : [];
    }

    private static string? HelpForNonDecimal(ReadOnlySpan<char> text) => text switch
    {
        ['0', 'x' or 'X', .. var hex]
            when long.TryParse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out long value) =>
            FormattableString.Invariant($"numbers are decimal only: write {value}"),
        ['$', ..] => "only an instruction's number starts with '$', and with just one",
        _ when text.Contains('.') => $"a fraction needs a '{Syntax.Double}' constant, which 'ldw' can load from gs",
        _ => null,
    };
}
