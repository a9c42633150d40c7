namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The marks for a spreadsheet: a row for each student and a column for each case.</summary>
internal static class GradebookFormat
{
    /// <param name="results">One program for each student.</param>
    /// <param name="weights">What each case is worth.</param>
    /// <param name="csv">How to write the table.</param>
    public static byte[] Of(ProgramResult[] results, decimal[] weights, Csv csv) => csv.Table(
    [
        ["student", .. results[0].Cases.Select(result => result.Case), "total"],
        Row("(weight)", [.. weights.Cast<decimal?>()], csv),
        .. results.Select(program => Row(program.Student, [.. program.Cases.Zip(weights, Points)], csv)),
    ]);

    // A case that could not be judged is left blank for the teacher, and is not held against the student as a 0.
    private static decimal? Points(CaseResult result, decimal weight) => result.Verdict switch
    {
        Verdict.Passed => weight,
        Verdict.InternalError or Verdict.SeveralPrograms => null,
        _ => 0,
    };

    // A sum with a part missing would pass for a low mark.
    private static string[] Row(string name, decimal?[] points, Csv csv) =>
    [
        name,
        .. points.Append(points.Contains(null) ? null : points.Sum()).Select(value => csv.Number(value, "0.#########")),
    ];
}
