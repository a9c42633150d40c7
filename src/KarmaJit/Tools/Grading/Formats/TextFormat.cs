using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The verdicts for a person to read.</summary>
internal static class TextFormat
{
    // Fewer programs than this are taken in at a glance.
    private const int ManyPrograms = 4;

    // A guest may write pages to its error stream. The other reports keep more of them.
    private const int MaxNotes = 5;

    public static byte[] Of(ProgramResult[] results, bool colour, bool failuresOnly = false)
    {
        ProgramResult[] shown = Array.FindAll(results, program => !failuresOnly || program.Failed > 0);
        int width = results[0].Cases.Max(result => result.Case.Length);
        string[] lines =
        [
            .. results.Length >= ManyPrograms ? Summary(results, width) : [],
            .. shown.SelectMany(program => Verdicts(program, width, colour, failuresOnly)),
            $"{results.Sum(program => program.Passed)} passed, {results.Sum(program => program.Failed)} failed\n",
        ];
        return Encoding.UTF8.GetBytes(string.Join('\n', lines));
    }

    private static IEnumerable<string> Summary(ProgramResult[] results, int width)
    {
        int perfect = results.Count(program => program.Failed == 0);
        int none = results.Count(program => program.Passed == 0);
        yield return $"{results.Length} programs: {perfect} passed every case, "
            + $"{results.Length - perfect - none} some, {none} none";

        // A case that everybody fails is likely to be wrong itself.
        foreach ((int index, CaseResult test) in results[0].Cases.Index())
        {
            if (results.Count(program => !program.Cases[index].HasPassed) is > 0 and int failed)
            {
                yield return $"  {NameOf(test, width)}  failed by {failed}";
            }
        }

        yield return "";
    }

    private static IEnumerable<string> Verdicts(ProgramResult program, int width, bool colour, bool failuresOnly)
    {
        yield return $"{Characters.Printable(program.Path)}: {program.Passed} of {program.Cases.Length} passed";

        // A program that does not assemble fails every case alike, so its errors are shown once.
        bool isRejected = program.Cases[0].Verdict == Verdict.DoesNotAssemble;
        foreach (CaseResult result in program.Cases.Where(result => !failuresOnly || !result.HasPassed))
        {
            string verdict = result.VerdictName.Replace('-', ' ');
            string painted = colour ? $"\e[{(result.HasPassed ? 32 : 31)}m{verdict}\e[0m" : verdict;
            string message = result.HasPassed || isRejected ? "" : ": " + result.Message;
            yield return $"  {NameOf(result, width)}  {painted}{message}";
            foreach (string note in Indented(result.HasPassed ? "" : result.Notes).Take(MaxNotes))
            {
                yield return note;
            }
        }

        foreach (string line in Indented(isRejected ? program.Cases[0].Details : ""))
        {
            yield return line;
        }
    }

    private static string NameOf(CaseResult result, int width) => Characters.Printable(result.Case).PadRight(width);

    private static IEnumerable<string> Indented(string text) =>
        text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => "    " + Characters.Printable(line));
}
