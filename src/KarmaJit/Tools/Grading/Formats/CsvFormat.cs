using static System.FormattableString;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The verdicts for a spreadsheet: a row for each program and case.</summary>
internal static class CsvFormat
{
    public static byte[] Of(ProgramResult[] results) => Csv.Of(
    [
        ["program", "case", "verdict", "message", "status", "steps", "seconds"],
        .. results.SelectMany(program => program.Cases, Row),
    ]);

    private static string[] Row(ProgramResult program, CaseResult result) =>
    [
        program.Path,
        result.Case,
        result.VerdictName,
        result.Message,
        Invariant($"{result.Status}"),
        Invariant($"{result.Steps}"),
        Invariant($"{result.Time.TotalSeconds:F6}"),
    ];
}
