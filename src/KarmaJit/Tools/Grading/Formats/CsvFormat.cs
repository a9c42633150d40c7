namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The verdicts for a spreadsheet: a row for each program and case.</summary>
internal static class CsvFormat
{
    public static byte[] Of(ProgramResult[] results, Csv csv) => csv.Table(
    [
        ["program", "case", "verdict", "message", "status", "steps", "seconds"],
        .. results.SelectMany(program => program.Cases, (program, result) => Row(program, result, csv)),
    ]);

    private static string[] Row(ProgramResult program, CaseResult result, Csv csv) =>
    [
        program.Path,
        result.Case,
        result.VerdictName,
        result.Message,
        csv.Number(result.Status),
        csv.Number(result.Steps),
        csv.Number(result.Time.TotalSeconds, "F6"),
    ];
}
