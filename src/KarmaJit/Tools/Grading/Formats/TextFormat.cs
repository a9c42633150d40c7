using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The verdicts for a person to read.</summary>
internal static class TextFormat
{
    public static byte[] Of(ProgramResult[] results, bool colour)
    {
        var lines = new List<string>();
        foreach (ProgramResult program in results)
        {
            lines.Add($"{Characters.Printable(program.Path)}: {program.Passed} of {program.Cases.Length} passed");
            int width = program.Cases.Max(result => result.Case.Length);

            // A program that does not assemble fails every case alike, so its errors are shown once.
            bool isRejected = program.Cases[0].Verdict == Verdict.DoesNotAssemble;
            foreach (CaseResult result in program.Cases)
            {
                string verdict = result.VerdictName.Replace('-', ' ');
                string painted = colour ? $"\e[{(result.HasPassed ? 32 : 31)}m{verdict}\e[0m" : verdict;
                lines.Add($"  {Characters.Printable(result.Case).PadRight(width)}  {painted}{(result.HasPassed || isRejected ? "" : ": " + result.Message)}");
            }

            if (isRejected)
            {
                lines.AddRange(program.Cases[0].Details.TrimEnd('\n').Split('\n').Select(line => "    " + line));
            }
        }

        lines.Add($"{results.Sum(program => program.Passed)} passed, {results.Sum(program => program.Failed)} failed\n");
        return Encoding.UTF8.GetBytes(string.Join('\n', lines));
    }
}
