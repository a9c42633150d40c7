using System.Globalization;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Cli.Options;

/// <summary>
/// Reads the numbers in options, the same way under every locale. See <see cref="ValueOption"/> for how they refuse.
/// </summary>
internal static class Numbers
{
    // About 30 years: any longer is no limit, and the clock's arithmetic stays far from overflow.
    private const decimal MaxSeconds = 1_000_000_000;

    /// <summary>Zero or more, as <c>1000000</c>, <c>1_000_000</c> or <c>1e6</c>.</summary>
    public static long Count(string text) =>
        TryDecimal(text.Replace("_", "", StringComparison.Ordinal), out decimal value) && decimal.IsInteger(value)
            && value < RunSettings.Unlimited
            && (!text.Contains('.', StringComparison.Ordinal) || text.Contains('e', StringComparison.OrdinalIgnoreCase))
            ? (long)value
            : throw new FormatException("takes a whole number below 2^63, such as 1000000 or 1e6");

    /// <summary>Seconds, with a decimal point or comma, rounded up to milliseconds.</summary>
    public static long Milliseconds(string seconds)
    {
        if (seconds is [not '0', .., ',', _, _, _])
        {
            throw new FormatException(
                "cannot tell a decimal comma from a thousands separator here: it takes a number such as 1.5 or 1500");
        }

        return TryDecimal(seconds.Replace(',', '.'), out decimal value) && value is > 0 and <= MaxSeconds
            ? (long)Math.Ceiling(value * 1000)
            : throw new FormatException("takes a positive number of seconds, such as 2 or 0.5");
    }

    /// <summary>Zero or more, with a decimal point or comma or an exponent.</summary>
    public static double Share(string text) => TryDecimal(text.Replace(',', '.'), out decimal value)
        ? (double)value
        : throw new FormatException("takes a number such as 0.001 or 1e-6");

    /// <summary>A signed or unsigned 64-bit value, in decimal or <c>0x</c> hex.</summary>
    public static ulong Word(string text)
    {
        bool negative = text.StartsWith('-');
        string digits = negative ? text[1..] : text;
        bool hex = digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        return ulong.TryParse(
            hex ? digits[2..] : digits,
            hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None,
            CultureInfo.InvariantCulture,
            out ulong value)
            && (!negative || value <= 1UL << 63)
            ? (negative ? 0 - value : value)
            : throw new FormatException("takes a 64-bit value in decimal or 0x hex");
    }

    /// <summary><c>r10=12</c>.</summary>
    public static RegisterPreset Preset(string text) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [['r' or 'R', .. var number], var value]
            && int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int register)
            ? new RegisterPreset(register, Word(value))
            : throw new FormatException("takes a register and a value, such as r10=12");

    private static bool TryDecimal(string text, out decimal value) =>
        decimal.TryParse(
            text, NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out value);
}
