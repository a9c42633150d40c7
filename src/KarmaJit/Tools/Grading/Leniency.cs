using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>The ways in which a teacher lets an output differ from the expected one.</summary>
internal sealed partial record Leniency
{
    // Decimal fractions are inexact in binary, and 0.31 has to be within 0.01 of 0.3.
    private const double Slack = 1 + 1e-6;

    public static Leniency None { get; } = new();

    /// <summary>Ignores spaces and tabs at the end of each line, and blank lines at the end.</summary>
    public bool IgnoresTrailingSpace { get; init; }

    /// <summary>How far a number may be off: absolutely or, if the expected one is above 1, relatively.</summary>
    public double? Tolerance { get; init; }

    /// <returns>Null if the output is close enough.</returns>
    public Difference? Compare(ReadOnlySpan<byte> expected, ReadOnlySpan<byte> output)
    {
        if (this == None)
        {
            return Difference.Between(expected, output);
        }

        // Latin-1 gives each byte a character and back, whatever the text's real encoding.
        (string wanted, string got) = (Encoding.Latin1.GetString(expected), Encoding.Latin1.GetString(output));
        if (IgnoresTrailingSpace)
        {
            (wanted, got) = (Trimmed(wanted), Trimmed(got));
        }

        wanted = Tolerance is { } tolerance ? WithCloseNumbersOf(got, wanted, tolerance) : wanted;
        return Difference.Between(Encoding.Latin1.GetBytes(wanted), Encoding.Latin1.GetBytes(got));
    }

    /// <summary>The first integer that an accepted output has another one in place of, or null.</summary>
    public string? WrongIntegerIn(ReadOnlySpan<byte> expected, ReadOnlySpan<byte> output)
    {
        if (Tolerance is null)
        {
            return null;
        }

        return Number().Matches(Encoding.Latin1.GetString(expected))
            .Zip(Number().Matches(Encoding.Latin1.GetString(output)))
            .Where(pair => IsInteger(pair.First) && IsInteger(pair.Second) && Plain(pair.First) != Plain(pair.Second))
            .Select(pair => $"expected {Characters.Quote(pair.First.Value)}, got {Characters.Quote(pair.Second.Value)}")
            .FirstOrDefault();

        static bool IsInteger(Match number) => !number.ValueSpan.ContainsAny(".eE");

        // As text, since a double does not tell long integers apart.
        static string Plain(Match integer) =>
            (ValueOf(integer) < 0 ? "-" : "") + integer.Value.TrimStart('+', '-', '0');
    }

    private static string Trimmed(string text) =>
        string.Join('\n', text.Split('\n').Select(line => line.TrimEnd(' ', '\t', '\r'))).TrimEnd('\n');

    // The output stays as it is, so that a difference is shown at its true place.
    private static string WithCloseNumbersOf(string output, string expected, double tolerance)
    {
        Match next = Number().Match(output);
        return Number().Replace(expected, wanted =>
        {
            Match got = next;
            next = next.NextMatch();
            double value = ValueOf(wanted);
            bool isClose = got.Success && double.IsFinite(value)
                && Math.Abs(ValueOf(got) - value) <= tolerance * Slack * Math.Max(1, Math.Abs(value));
            return isClose ? got.Value : wanted.Value;
        });
    }

    private static double ValueOf(Match number) => double.Parse(number.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"[-+]?([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();
}
