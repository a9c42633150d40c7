using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Reads integers as C writes them: a sign, then decimal, 0 octal or 0x hexadecimal digits.</summary>
internal static class Integers
{
    public enum Outcome
    {
        Sound,
        Malformed,
        BadOctal,
        TooLarge,
    }

    /// <summary>Whether a word is meant as a number, and not as a name.</summary>
    public static bool StartsLikeOne(ReadOnlySpan<char> word) => word is [(>= '0' and <= '9') or '+' or '-', ..];

    /// <summary>The value of digits with no sign.</summary>
    /// <exception cref="SyntaxException">They are no number.</exception>
    public static ulong ValueOf(Token digits) => Parse(digits.Span, out _, out ulong magnitude) switch
    {
        Outcome.Sound => magnitude,
        Outcome.TooLarge => throw new SyntaxException(digits, $"{digits.Quoted} does not fit 64 bits"),
        Outcome outcome => throw new SyntaxException(
            digits,
            $"{digits.Quoted} is not a number",
            outcome == Outcome.BadOctal
                ? "a leading 0 means octal, which has no 8 or 9; leave it out for decimal"
                : "write an integer such as 42, -7, 052 or 0x2a"),
    };

    public static Outcome Parse(ReadOnlySpan<char> text, out bool isNegative, out ulong magnitude)
    {
        isNegative = text is ['-', ..];
        text = text is ['-' or '+', ..] ? text[1..] : text;
        uint radix = text is ['0', 'x' or 'X', ..] ? 16u : text is ['0', ..] ? 8u : 10u;
        text = radix == 16 ? text[2..] : text;
        Outcome outcome = text.IsEmpty ? Outcome.Malformed : Outcome.Sound;
        magnitude = 0;
        foreach (char c in text)
        {
            uint digit = DigitOf(c);
            if (digit >= radix)
            {
                return digit < 10 ? Outcome.BadOctal : Outcome.Malformed;
            }

            if (magnitude > uint.MaxValue && magnitude > (ulong.MaxValue - digit) / radix)
            {
                outcome = Outcome.TooLarge;
            }

            magnitude = (magnitude * radix) + digit;
        }

        return outcome;
    }

    /// <summary>A hexadecimal digit's value, or 16 for any other character.</summary>
    public static uint DigitOf(char c) =>
        char.IsAsciiDigit(c) ? (uint)(c - '0') : char.IsAsciiHexDigit(c) ? (uint)((c | 0x20) - 'a' + 10) : 16;
}
