using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>Tables as RFC 4180 lays them out, and as spreadsheets read them.</summary>
/// <param name="hasDecimalComma">Parts the cells with semicolons, as spreadsheets do in such a locale.</param>
internal sealed partial class Csv(bool hasDecimalComma = false)
{
    private readonly char _separator = hasDecimalComma ? ';' : ',';

    public byte[] Table(IEnumerable<IEnumerable<string>> rows)
    {
        // Excel reads UTF-8 only after a byte order mark, which scripts are better off without.
        string table = string.Concat(rows.Select(row => string.Join(_separator, row.Select(Cell)) + "\r\n"));
        return Encoding.UTF8.GetBytes(Ascii.IsValid(table) ? table : "\ufeff" + table);
    }

    public string Number(IFormattable? value, string? format = null) =>
        value?.ToString(format, CultureInfo.InvariantCulture).Replace('.', hasDecimalComma ? ',' : '.') ?? "";

    // A spreadsheet of the other kind of locale starts a new cell at its own separator, even between quotes.
    [GeneratedRegex("""(^|[;,])(?=[ "]*[-+=@])""")]
    private static partial Regex FormulaStart();

    private string Cell(string text)
    {
        text = FormulaStart().Replace(
            Characters.Printable(text), start => start.Value == "," && !hasDecimalComma ? "," : start.Value + "'");
        return text.AsSpan().ContainsAny(_separator, ';', '"')
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
