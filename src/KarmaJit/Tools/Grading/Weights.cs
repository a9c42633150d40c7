using System.Globalization;
using System.Text.RegularExpressions;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>What each case is worth, read from lines of <c>NAME POINTS</c> or a spreadsheet's two columns.</summary>
internal sealed partial class Weights
{
    private readonly string[] _cases;

    /// <param name="path">The file; with null, every case is worth 1.</param>
    /// <param name="cases">The cases' names.</param>
    /// <exception cref="DiagnosticException">A line cannot be read, has two readings, or names no case.</exception>
    public Weights(string? path, string[] cases)
    {
        _cases = cases;
        Points = Array.ConvertAll(cases, _ => 1m);
        if (path is null)
        {
            return;
        }

        SourceFile file = SourceDecoder.Decode(path, InputFile.Read(path));
        Token[] rows =
        [
            .. Enumerable.Range(1, file.Lines.Length).Select(number => WithoutEmptyCells(file.Line(number)))
                .Where(row => row.Span is not ("" or "\"\"") && !IsComment(row.Text))
                .SkipWhile(row => KnownHeading().IsMatch(row.Span)),
        ];

        if (rows.Length == 0)
        {
            Warnings.Add(new Diagnostic(path, "it gives no points, so every case is worth 1") { IsWarning = true });
        }

        // A file of nothing but headings is no table of weights, and its first row is refused.
        int first = Math.Max(0, Array.FindIndex(rows, row => !IsHeading(row.Text)));
        Array.ForEach(rows[first..], Apply);
    }

    /// <summary>In the order of the cases: 1 for a case that no line names.</summary>
    public decimal[] Points { get; }

    public List<Diagnostic> Warnings { get; } = [];

    private static Token WithoutEmptyCells(Token line)
    {
        Token row = line.Trim();
        Group cells = FilledCells().Match(row.Text).Groups["cells"];
        return row.Slice(cells.Index, cells.Length);
    }

    private static string NameIn(Match entry) => entry.Groups["name"].Value.Replace("\"\"", "\"");

    private static string[] Words(string row) =>
        row.Split([' ', '\t', ',', ';', '=', ':', '"'], StringSplitOptions.RemoveEmptyEntries);

    private static DiagnosticException Refusal(Token at, string message, string? help) =>
        new([DiagnosticBag.At(at, message, help)], ExitStatus.Usage);

    [GeneratedRegex("""^((""|\s)*[,;])*\s*(?<cells>.*?)(\s|[,;\t]\s*""|[,;])*$""",
        RegexOptions.NonBacktracking | RegexOptions.ExplicitCapture)]
    private static partial Regex FilledCells();

    // Excel's line that names the separator, and headings that are such even if a case is called "test".
    [GeneratedRegex(@"^""?sep=.?""?$|^\W*(case|name|test)\W+(weight|points)\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex KnownHeading();

    [GeneratedRegex(
        """^"?(?<name>.+?)"?\s*(?<separator>[\s,;=:])\s*(?<quote>"?)(?<points>[0-9]{1,9}([.,][0-9]{1,9})?)"?$""",
        RegexOptions.NonBacktracking | RegexOptions.ExplicitCapture)]
    private static partial Regex Entry();

    [GeneratedRegex("^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex LikeThousands();

    private int[] Named(string pattern) =>
        [.. Enumerable.Range(0, _cases.Length).Where(i => Wildcards.Match(pattern, _cases[i]))];

    private bool NamesCase(string pattern) => Named(pattern).Length > 0;

    // Where cases have names such as "#1", a comment is what cannot be a line for one of them.
    private bool IsComment(string row)
    {
        if (row[0] != '#' || !Array.Exists(_cases, name => name.StartsWith('#')))
        {
            return row[0] == '#';
        }

        if (Entry().Match(row) is not { Success: true } entry)
        {
            return !NamesCase(Words(row)[0]);
        }

        string name = NameIn(entry);
        return !NamesCase(name) && (name is not ['#', not ' ', ..] || NamesCase(name[1..]));
    }

    // A row that names a case or has a cell like a number was meant as a weight, however wrong it is.
    private bool IsHeading(string row)
    {
        string[] cells = row.AsSpan().ContainsAny(",;\t") ? row.Split(',', ';', '\t') : Words(row);
        return !Entry().IsMatch(row)
            && !Words(row).Concat(cells).Any(word => NamesCase(word.Trim('"', ' ')))
            && !cells.Skip(1).Any(cell => cell.TrimStart('"', ' ', '-', '+', '.') is [>= '0' and <= '9', ..]);
    }

    private void Apply(Token row)
    {
        const string Form = "a line has a name and then one number that is not negative, as in 'large 2.5'";
        if (Entry().Match(row.Text) is not { Success: true } entry)
        {
            throw Refusal(row, "expected a case's name and its points", Form);
        }

        string name = NameIn(entry);
        int[] named = Named(name);
        if (named.Length == 0)
        {
            bool hasMoreColumns = Words(name) is [var start, _, ..] && NamesCase(start);
            string? help = hasMoreColumns ? Form : Spelling.Suggest(name, _cases);
            throw Refusal(row, $"there is no case {Characters.Quote(name)}", help);
        }

        decimal points = PointsIn(row, entry);
        Array.ForEach(named, i => Points[i] = points);
    }

    private decimal PointsIn(Token row, Match entry)
    {
        Token number = row.Slice(entry.Groups["points"].Index, entry.Groups["points"].Length);
        string separator = entry.Groups["separator"].Value;
        decimal points = decimal.Parse(number.Text.Replace(',', '.'), CultureInfo.InvariantCulture);
        string fraction = points.ToString("0.#########", CultureInfo.InvariantCulture);
        bool hasComma = number.Span.Contains(',');
        if (separator == "," && hasComma && entry.Groups["quote"].Length == 0)
        {
            throw Refusal(
                number, $"{number.Quoted} may be one number or two columns", $"write {fraction}, or keep one column");
        }

        // Semicolons part the columns where the comma is the decimal mark, and there a point groups thousands.
        if (LikeThousands().IsMatch(number.Span) && hasComma != (separator == ";"))
        {
            string whole = number.Text.Remove(number.Length - 4, 1);
            string message = $"{number.Quoted} may mean {fraction} or {whole}";
            string help = $"write {whole}, or {number.Text}0 for the fraction";
            if (separator == ",")
            {
                throw Refusal(number, message, help);
            }

            Warnings.Add(DiagnosticBag.At(number, $"{message}, and is read as {fraction}", help) with
            {
                IsWarning = true,
            });
        }

        return points;
    }
}
