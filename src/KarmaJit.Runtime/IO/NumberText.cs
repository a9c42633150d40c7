using System.Globalization;
using System.Text;
using KarmaJit.Runtime.Execution;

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
        string magnitude = double.IsNaN(value) ? "nan" : double.IsInfinity(value) ? "inf" : General(Math.Abs(value));
        return buffer[..Encoding.ASCII.GetBytes(double.IsNegative(value) ? "-" + magnitude : magnitude, buffer)];
    }

    private static string General(double value)
    {
        // "d.ddddde+ddd", correctly rounded.
        string scientific = value.ToString("e5", CultureInfo.InvariantCulture);
        string digits = scientific.Remove(1, 1)[..Precision];
        int exponent = int.Parse(scientific.AsSpan(Precision + 2), CultureInfo.InvariantCulture);
        return exponent switch
        {
            < -4 or >= Precision => $"{WithPoint(digits, 1)}e{(exponent < 0 ? '-' : '+')}{Math.Abs(exponent):00}",
            < 0 => WithPoint(new string('0', -exponent) + digits, 1),
            _ => WithPoint(digits, exponent + 1),
        };
    }

    private static string WithPoint(string digits, int point) => digits.Insert(point, ".").TrimEnd('0').TrimEnd('.');
}
