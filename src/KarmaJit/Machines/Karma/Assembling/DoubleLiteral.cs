using System.Globalization;
using System.Numerics;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Reads a double as C's <c>strtod</c> does: decimal, hexadecimal, <c>inf</c> or <c>nan</c>.</summary>
internal static class DoubleLiteral
{
    public const ulong Sign = 1UL << 63;
    public const ulong Infinity = 0x7ffUL << FractionBits;
    public const ulong QuietNaN = 0xfffUL << (FractionBits - 1);

    private const int FractionBits = 52;
    private const int MinExponent = -1074;

    // Beyond any exponent that the digits of one line could make up for.
    private const int ExponentCap = 1 << 24;

    /// <summary>
    /// Gives the bits, which tell one NaN from another. A finite number that is too large gives infinity and
    /// <paramref name="overflows"/>.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, out ulong bits, out bool overflows)
    {
        ulong sign = text is ['-', ..] ? Sign : 0;
        text = text is ['-' or '+', ..] ? text[1..] : text;
        bool isNumber = text is [(>= '0' and <= '9') or '.', ..];
        bool isSound = !isNumber ? TryNamed(text, out bits)
            : text is ['0', 'x' or 'X', ..] ? TryHexadecimal(text[2..], out bits)
            : TryDecimal(text, out bits);
        overflows = isSound && isNumber && bits == Infinity;
        bits |= sign;
        return isSound;
    }

    private static bool TryNamed(ReadOnlySpan<char> text, out ulong bits)
    {
        if (!text.StartsWith("nan", StringComparison.OrdinalIgnoreCase))
        {
            bits = Infinity;
            return text.Equals("inf", StringComparison.OrdinalIgnoreCase)
                || text.Equals("infinity", StringComparison.OrdinalIgnoreCase);
        }

        bits = QuietNaN;
        if (text[3..] is not ['(', .. var payload, ')'])
        {
            return text.Length == 3;
        }

        bits |= Integers.Parse(payload, out bool isNegative, out ulong value) == Integers.Outcome.Sound && !isNegative
            ? value & ~(Sign | QuietNaN)
            : 0;
        return true;
    }

    private static bool TryDecimal(ReadOnlySpan<char> text, out ulong bits)
    {
        bool isSound = double.TryParse(
            text,
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture,
            out double value);
        bits = BitConverter.DoubleToUInt64Bits(value);
        return isSound;
    }

    private static bool TryHexadecimal(ReadOnlySpan<char> text, out ulong bits)
    {
        bits = 0;
        int exponent = 0;
        if (text.IndexOfAny('p', 'P') is >= 0 and int p)
        {
            if (!BigInteger.TryParse(
                text[(p + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out BigInteger written))
            {
                return false;
            }

            exponent = (int)BigInteger.Clamp(written, -ExponentCap, ExponentCap);
            text = text[..p];
        }

        int point = text.IndexOf('.');
        ulong mantissa = 0;
        for (int i = 0; i < text.Length; i++)
        {
            uint digit = Integers.DigitOf(text[i]);
            if (i == point)
            {
                continue;
            }

            if (digit > 15)
            {
                return false;
            }

            // Digits beyond sixty bits matter only in that they break a tie.
            bool fits = mantissa >> 58 == 0;
            mantissa = fits ? (mantissa << 4) | digit : mantissa | Math.Min(digit, 1);
            exponent += (fits ? 0 : 4) - (point >= 0 && i > point ? 4 : 0);
        }

        bits = mantissa == 0 ? 0 : Round(mantissa, exponent);
        return text is not ("" or ".");
    }

    /// <summary>The double nearest to mantissa × 2^exponent, ties to even.</summary>
    private static ulong Round(ulong mantissa, int exponent)
    {
        int dropped = Math.Max(BitOperations.Log2(mantissa) - FractionBits, MinExponent - exponent);
        if (dropped > 0)
        {
            mantissa = dropped > 62
                ? 0
                : (mantissa + (1UL << (dropped - 1)) - 1 + (mantissa >> dropped & 1)) >> dropped;
            exponent += dropped;
        }

        return BitConverter.DoubleToUInt64Bits(Math.ScaleB(mantissa, exponent));
    }
}
