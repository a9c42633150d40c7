using System.Globalization;

namespace KarmaJit.Runtime.IO;

/// <summary>Numbers as C's <c>printf</c> writes them, in any locale.</summary>
internal static class NumberText
{
    /// <summary>A buffer of this size holds any result.</summary>
    public const int MaxLength = 24;

    private const int Precision = 6;

    /// <summary><c>%ld</c>.</summary>
    [HotPath]
    public static ReadOnlySpan<byte> OfInteger(long value, Span<byte> buffer)
    {
        int start = buffer.Length;
        ulong rest = (ulong)(value < 0 ? -value : value);
        do
        {
            ulong higher = rest / 10;
            buffer[--start] = (byte)('0' + (rest - (higher * 10)));
            rest = higher;
        }
        while (rest != 0);

        if (value < 0)
        {
            buffer[--start] = (byte)'-';
        }

        return buffer[start..];
    }

    /// <summary><c>%g</c>.</summary>
    public static ReadOnlySpan<byte> OfDouble(double value, Span<byte> buffer)
    {
        int sign = double.IsNegative(value) ? 1 : 0;
        buffer[0] = (byte)'-';
        if (double.IsFinite(value))
        {
            return buffer[..(sign + WriteGeneral(Math.Abs(value), buffer[sign..]))];
        }

        (double.IsNaN(value) ? "nan"u8 : "inf"u8).CopyTo(buffer[sign..]);
        return buffer[..(sign + 3)];
    }

    private static int WriteGeneral(double value, Span<byte> text)
    {
        // "d.ddddde+ddd", correctly rounded. Its exponent decides the notation.
        value.TryFormat(text, out _, "e5", CultureInfo.InvariantCulture);
        int exponent = int.Parse(text.Slice(Precision + 2, 4), CultureInfo.InvariantCulture);
        if (exponent is >= -4 and < Precision)
        {
            value.TryFormat(
                text, out int length, ['F', (char)('0' + Precision - 1 - exponent)], CultureInfo.InvariantCulture);
            return exponent == Precision - 1 ? length : WithoutZeros(text[..length]);
        }

        int mantissa = WithoutZeros(text[..(Precision + 1)]);
        exponent.TryFormat(text[mantissa..], out int suffix, @"\e+00;\e-00", CultureInfo.InvariantCulture);
        return mantissa + suffix;
    }

    private static int WithoutZeros(ReadOnlySpan<byte> fraction) =>
        fraction.TrimEnd((byte)'0').TrimEnd((byte)'.').Length;
}
