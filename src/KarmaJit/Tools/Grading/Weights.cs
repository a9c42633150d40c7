using System.Globalization;
using System.IO.Enumeration;
using System.Text.RegularExpressions;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>Reads what each case is worth, from lines of <c>NAME POINTS</c> or a spreadsheet's two columns.</summary>
internal static partial class Weights
{
    /// <returns>The points in the order of the cases: 1 for a case that no line names.</returns>
    /// <exception cref="DiagnosticException">A line cannot be read, or names no case.</exception>
    public static decimal[] Read(string? path, TestCase[] cases)
    {
        decimal[] weights = [.. cases.Select(_ => 1m)];
        SourceFile? file = path is null ? null : SourceDecoder.Decode(path, InputFile.Read(path));
        for (int number = 1; number <= file?.Lines.Length; number++)
        {
            Token line = file.Line(number).Trim();
            if (line.Span is [] or ['#', ..] || (number == 1 && Heading().IsMatch(line.Span)))
            {
                continue;
            }

            if (Entry().Match(line.Text) is not { Success: true, Groups: var parts })
            {
                throw Refusal(line, "expected a case's name and its points", "for example, 'large 2.5'");
            }

            string name = parts["name"].Value;
            int[] named =
            [
                .. Enumerable.Range(0, cases.Length)
                    .Where(i => FileSystemName.MatchesSimpleExpression(name, cases[i].Name, ignoreCase: false)),
            ];
            if (named.Length == 0)
            {
                string? help = Spelling.Suggest(name, cases.Select(test => test.Name));
                throw Refusal(line, $"there is no case {Characters.Quote(name)}", help);
            }

            decimal points = decimal.Parse(parts["points"].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
            Array.ForEach(named, i => weights[i] = points);
        }

        return weights;
    }

    private static DiagnosticException Refusal(Token line, string message, string? help) =>
        new([DiagnosticBag.At(line, message, help)], ExitStatus.Usage);

    [GeneratedRegex(@"^\W*(case|name|test)\W+(weight|points)\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();

    [GeneratedRegex("""^"?(?<name>.+?)"?\s*[\s,;=:]\s*"?(?<points>[0-9]{1,9}([.,][0-9]{1,9})?)"?$""",
        RegexOptions.NonBacktracking | RegexOptions.ExplicitCapture)]
    private static partial Regex Entry();
}
