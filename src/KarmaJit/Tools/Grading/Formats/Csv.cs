using System.Text;
using System.Text.RegularExpressions;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>Tables as RFC 4180 lays them out, and as spreadsheets read them.</summary>
internal static partial class Csv
{
    public static byte[] Of(IEnumerable<IEnumerable<string>> rows)
    {
        // Excel reads UTF-8 only after a byte order mark, which scripts are better off without.
        string table = string.Concat(rows.Select(row => string.Join(',', row.Select(Cell)) + "\r\n"));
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
