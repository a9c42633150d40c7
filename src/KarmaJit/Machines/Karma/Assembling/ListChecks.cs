using System.Text.RegularExpressions;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Finds the lines of data that could be meant as one value or as several.</summary>
internal static partial class ListChecks
{
    /// <summary>A comma also groups thousands, and is many people's decimal separator.</summary>
    public static void CheckCommas(Token list, ConstantType? type, DiagnosticBag diagnostics)
    {
        if (list.Span.Contains(' '))
        {
            return;
        }

        string text = list.Text;
        string spaced = text.Replace(",", ", ", StringComparison.Ordinal);
        if (type == ConstantType.Double && DecimalComma().IsMatch(text))
        {
            diagnostics.Error(
                list,
                $"{list.Quoted} could be one number or two",
                $"the decimal separator is a point: write '{text.Replace(',', '.')}', or '{spaced}' for a list");
        }
        else if (Thousands().IsMatch(text))
        {
            // No list has an item such as 000.
            bool isUnlikelyList = text.Contains(",0", StringComparison.Ordinal);
            Diagnostic doubt = DiagnosticBag.At(
                list,
                $"{list.Quoted} is a list, not a number",
                $"write '{text.Replace(",", "", StringComparison.Ordinal)}', or '{spaced}' for a list");
            if (isUnlikelyList || text.TrimStart('-').IndexOf(',', StringComparison.Ordinal) < 3)
            {
                diagnostics.Add(doubt with { IsWarning = !isUnlikelyList });
            }
        }
    }

    /// <summary>Reports a missing value, and <c>5 -3</c>, which is as likely to lack a comma as to be 2.</summary>
    public static bool IsOneValue(Token value, DiagnosticBag diagnostics)
    {
        if (value.IsEmpty)
        {
            diagnostics.Error(value, "a number is missing", "write an integer such as 42, -7, 052 or 0x2a");
            return false;
        }

        Token before = Lexemes.First(value, out Token rest);
        while (Lexemes.First(rest, out rest) is { IsEmpty: false } sign)
        {
            if (sign.Span is ['-' or '+'] && Lexemes.IsValue(before) && before.End < sign.Start
                && rest.Span is [char next, ..] && !Characters.IsBlank(next))
            {
                diagnostics.Error(
                    sign,
                    $"{value.Quoted} could be one value or two",
                    $"put a comma before the {sign.Quoted} for two, or a space after it for one");
                return false;
            }

            before = sign;
        }

        return true;
    }

    /// <summary>Inner quotes need no escape, so <c>"a", "b"</c> has always been one string.</summary>
    public static void CheckInnerQuotes(Token literal, DiagnosticBag diagnostics)
    {
        if (Strings().IsMatch(literal.Span))
        {
            diagnostics.Warning(
                literal,
                "this is one string, with quotes and commas in it",
                "give each string a line of its own; if one is meant, write its inner quotes as \\\"");
        }
    }

    [GeneratedRegex(@"^[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?$")]
    private static partial Regex DecimalComma();

    [GeneratedRegex("^-?[1-9][0-9]{0,2}(,[0-9]{3})+$")]
    private static partial Regex Thousands();

    [GeneratedRegex("""^"(?>[^"\\]|\\.)*"(\s*,\s*"(?>[^"\\]|\\.)*")+$""")]
    private static partial Regex Strings();
}
