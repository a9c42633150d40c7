using System.Globalization;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The marks for a spreadsheet: a row for each student and a column for each case.</summary>
internal static class GradebookFormat
{
    /// <param name="results">One program for each student.</param>
    /// <param name="weights">What each case is worth.</param>
    public static byte[] Of(ProgramResult[] results, decimal[] weights) => Csv.Of(
    [
        ["student", .. results[0].Cases.Select(result => result.Case), "total"],
        Row("(weight)", [.. weights.Cast<decimal?>()]),
        .. Students(results).Zip(results, (student, program) => Row(student, [.. program.Cases.Zip(weights, Points)])),
    ]);

    // A case that could not be judged is left blank for the teacher, and is not held against the student as a 0.
    private static decimal? Points(CaseResult result, decimal weight) =>
        result.Verdict == Verdict.InternalError ? null : result.HasPassed ? weight : 0;

    private static string[] Row(string name, decimal?[] points) =>
        [name, .. points.Select(Number), Number(points.Sum())];

    private static string Number(decimal? value) => value?.ToString("0.#########", CultureInfo.InvariantCulture) ?? "";

    /// <summary>What tells the paths apart: <c>ann</c> for <c>class/ann/sum.krm</c> or <c>class/ann.krm</c>.</summary>
    private static IEnumerable<string> Students(ProgramResult[] results)
    {
        string[][] paths = [.. results.Select(program => program.Path.Split('/', Path.DirectorySeparatorChar))];
        if (paths.Length == 1)
        {
            return [results[0].Path];
        }

        while (AllShare(path => path[0]))
        {
            paths = Array.ConvertAll(paths, path => path[1..]);
        }

        bool hadOneName = false;
        for (; AllShare(path => path[^1]); hadOneName = true)
        {
            paths = Array.ConvertAll(paths, path => path[..^1]);
        }

        string[] names = Array.ConvertAll(paths, path => string.Join('/', path));
        bool haveOneExtension = !hadOneName && names.DistinctBy(name => Path.GetExtension(name)).Count() == 1;
        return haveOneExtension ? names.Select(name => Path.ChangeExtension(name, null)) : names;

        bool AllShare(Func<string[], string> part) =>
            Array.TrueForAll(paths, path => path.Length > 1) && paths.DistinctBy(part).Count() == 1;
    }
}
