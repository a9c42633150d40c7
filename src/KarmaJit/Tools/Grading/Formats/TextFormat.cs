using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The verdicts for a person to read.</summary>
internal sealed class TextFormat
{
    // Fewer programs than this are taken in at a glance.
    private const int ManyPrograms = 4;

    // A guest may write pages to its error stream. The other reports keep more of them.
    private const int MaxNotes = 5;

    private readonly StringBuilder _text = new();
    private readonly Dictionary<string, string> _placeOfTrace = [];
    private readonly int _width;
    private readonly bool _colour;

    private TextFormat(ProgramResult[] results, bool colour)
    {
        _width = results[0].Cases.Max(result => result.Case.Length);
        _colour = colour;
    }

    public static string Of(ProgramResult[] results, bool colour, bool failuresOnly = false)
    {
        var format = new TextFormat(results, colour);
        int notGraded = results.Sum(program => program.NotGraded);
        if (results.Length >= ManyPrograms && notGraded == 0)
        {
            format.AddSummary(results);
        }

        format.AddPrograms(
            results, result => result.Verdict != Verdict.NotGraded && !(failuresOnly && result.HasPassed));
        format.Add($"{results.Sum(program => program.Passed)} passed, {results.Sum(program => program.Failed)} failed"
            + NotGraded(notGraded));
        return format._text.ToString();
    }

    /// <summary>Only the cases on which the checker failed, or may have, with all that it wrote.</summary>
    public static string OfCheckerTrouble(ProgramResult[] results, bool colour)
    {
        var format = new TextFormat(results, colour);
        format.AddPrograms(results, result => result is { Doubt: not null, CheckerErrors.Length: > 0 });
        return format._text.ToString();
    }

    private static string NotGraded(int count) => count == 0 ? "" : $", {count} not graded";

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private void AddSummary(ProgramResult[] results)
    {
        int perfect = results.Count(program => program.Failed == 0);
        int none = results.Count(program => program.Passed == 0);
        Add($"{results.Length} programs: {perfect} passed every case, "
            + $"{results.Length - perfect - none} some, {none} none");

        // A case that everybody fails is likely to be wrong itself.
        foreach ((int index, CaseResult test) in results[0].Cases.Index())
        {
            if (results.Count(program => !program.Cases[index].HasPassed) is > 0 and int failed)
            {
                Add($"  {NameOf(test)}  failed by {failed}");
            }
        }

        Add("");
    }

    private void AddPrograms(ProgramResult[] results, Func<CaseResult, bool> isShown)
    {
        foreach (ProgramResult program in results.Where(program => program.Cases.Any(isShown)))
        {
            string path = Characters.Printable(program.Path);
            Add($"{path}: {program.Passed} of {program.Cases.Length} passed{NotGraded(program.NotGraded)}");

            // These verdicts fall on every case alike, so their cause is shown once.
            CaseResult first = program.Cases.First(isShown);
            if (first.Verdict is Verdict.NoProgram or Verdict.SeveralPrograms)
            {
                Add($"  {Painted(first)}: {first.Message}");
                AddIndented(Lines(first.Details));
                continue;
            }

            foreach (CaseResult result in program.Cases.Where(isShown))
            {
                AddCase(path, result);
            }

            if (first.Verdict == Verdict.DoesNotAssemble)
            {
                AddIndented(Lines(first.Details));
            }
        }
    }

    private void AddCase(string path, CaseResult result)
    {
        string message = result.Verdict is Verdict.Passed or Verdict.DoesNotAssemble ? "" : ": " + result.Message;
        Add($"  {NameOf(result)}  {Painted(result)}{message}");
        if (!result.HasPassed)
        {
            AddIndented(Lines(result.Notes).Take(MaxNotes));
        }
        else if (result.Doubt is { } doubt)
        {
            AddIndented([$"warning: {doubt}"]);
        }

        // A broken checker prints the same trace for the whole class.
        string[] errors = Lines(result.CheckerErrors);
        if (errors.Length > 1 && !_placeOfTrace.TryAdd(result.CheckerErrors, $"{path}, case '{result.Case}'"))
        {
            AddIndented([$"checker: the same as for {_placeOfTrace[result.CheckerErrors]}"]);
        }
        else if (errors is not [var only] || !message.EndsWith(only.Trim(), StringComparison.Ordinal))
        {
            AddIndented(errors.Select(line => "checker: " + line));
        }
    }

    private string Painted(CaseResult result)
    {
        string verdict = result.VerdictName.Replace('-', ' ');
        return _colour ? $"\e[{(result.HasPassed ? 32 : 31)}m{verdict}\e[0m" : verdict;
    }

    private string NameOf(CaseResult result) => Characters.Printable(result.Case).PadRight(_width);

    private void AddIndented(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Add("    " + Characters.Printable(line));
        }
    }

    private void Add(string line) => _text.Append(line).Append('\n');
}
