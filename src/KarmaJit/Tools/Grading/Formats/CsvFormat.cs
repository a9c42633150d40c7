using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The verdicts for a spreadsheet: a row for each program and case, as RFC 4180 lays it out.</summary>
internal static partial class CsvFormat
{
    public static byte[] Of(ProgramResult[] results)
    {
        var text = new StringBuilder("program,case,verdict,message,status,steps,seconds\r\n");
        foreach (ProgramResult program in results)
        {
            foreach (CaseResult result in program.Cases)
            {
                text.Append(
                    CultureInfo.InvariantCulture,
                    $"{Cell(program.Path)},{Cell(result.Case)},{result.VerdictName},{Cell(result.Message)},{result.Status},{result.Steps},{result.Time.TotalSeconds:F6}\r\n");
            }
        }

        // Excel reads UTF-8 only after a byte order mark, which scripts are better off without.
        string table = text.ToString();
        return Encoding.UTF8.GetBytes(Ascii.IsValid(table) ? table : "\ufeff" + table);
    }

    private static string Cell(string text)
    {
        text = FormulaStart().Replace(Characters.Printable(text), "$&'");
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    // Where the locale has a decimal comma, spreadsheets start a new cell at each semicolon.
    [GeneratedRegex("""(^|;)(?=[ "]*[-+=@])""")]
    private static partial Regex FormulaStart();
}
