using System.CommandLine;
using KarmaJit.Cli.Parsing;
using KarmaJit.Tools.Grading;
using KarmaJit.Tools.Grading.Formats;

namespace KarmaJit.Cli.Options;

/// <summary>A file that the grader is to write.</summary>
internal sealed record Report(string Path, Func<ProgramResult[], byte[]> Format);

/// <summary>The options that say what the grader writes.</summary>
internal sealed class ReportOptions(Verb verb)
{
    private readonly Option<bool> _failuresOnly =
        verb.DeclareFlag("--failures-only", "Leave what passed out of the text.");

    private readonly Option<string?> _gradebook =
        verb.DeclarePath("--gradebook", "Write the marks as CSV: a row for each student, with a total.");

    private readonly Option<string?> _weights =
        verb.DeclarePath("--weights", "The gradebook's points, as lines of 'CASE POINTS'. [default: 1 each]");

    private readonly Option<string?> _junit = verb.DeclarePath("--junit", "Write the verdicts as JUnit XML.");
    private readonly Option<string?> _json = verb.DeclarePath("--json", "Write the verdicts as JSON.");
    private readonly Option<string?> _csv = verb.DeclarePath("--csv", "Write the verdicts as CSV.");

    private readonly Option<bool> _decimalComma = verb.DeclareFlag(
        "--decimal-comma", "Write CSV as 'ann;2,5', for a spreadsheet in Russian, German or the like.");

    public bool ShowsFailuresOnly(ParseResult arguments) => arguments.GetValue(_failuresOnly);

    public bool HasGradebook(ParseResult arguments) => arguments.GetValue(_gradebook) is not null;

    public string? WeightsPath(ParseResult arguments) => arguments.GetValue(_weights);

    /// <summary>Refuses an option that shapes a report which is not asked for.</summary>
    public void Check(ParseResult arguments)
    {
        if (WeightsPath(arguments) is not null && !HasGradebook(arguments))
        {
            throw Usage.Error("--weights gives the points of a gradebook", "add --gradebook FILE");
        }

        if (arguments.GetValue(_decimalComma) && !HasGradebook(arguments) && arguments.GetValue(_csv) is null)
        {
            throw Usage.Error("--decimal-comma is for a CSV report", "add --gradebook FILE or --csv FILE");
        }
    }

    public Report[] Read(ParseResult arguments, decimal[] weights)
    {
        var csv = new Csv(arguments.GetValue(_decimalComma));
        return
        [
            .. Wanted(_junit, JUnitFormat.Of),
            .. Wanted(_json, JsonFormat.Of),
            .. Wanted(_csv, results => CsvFormat.Of(results, csv)),
            .. Wanted(_gradebook, results => GradebookFormat.Of(results, weights, csv)),
        ];

        Report[] Wanted(Option<string?> option, Func<ProgramResult[], byte[]> format) =>
            arguments.GetValue(option) is { } path ? [new(path, format)] : [];
    }
}
