using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Checking;

/// <summary>Holds compiled code to what the interpreter does.</summary>
internal static class Checker
{
    /// <summary>The first disagreement, or null.</summary>
    /// <exception cref="Sources.DiagnosticException">The program does not assemble.</exception>
    public static string? Check(FuzzCase fuzzCase, Tally tally)
    {
        var runner = new Runner(fuzzCase);
        using Outcome expected = runner.Interpret();
        long steps = expected.Steps!.Value;
        tally.Programs++;
        tally.Add($"ending: {expected.Kind}");
        tally.Add($"style: {fuzzCase.Program.Style}");
        tally.Add($"length: {(steps < 100 ? "0 to 99" : steps < 1000 ? "100 to 999" : "1000 or more")} steps");

        RunSettings settings = fuzzCase.SettingsAfter(steps);
        return Compare(fuzzCase.Engine, () => runner.Jit(settings, tally))
            ?? (fuzzCase.CompilesDll ? Compare("dll", () => runner.Dll(settings, tally)) : null);

        string? Compare(string engine, Func<Outcome> run)
        {
            try
            {
                using Outcome actual = run();
                tally.Add($"{engine}: programs {(settings.IsMetered ? "with" : "without")} a step limit");
                tally.Add($"{engine}: steps in compiled code", steps - actual.Interpreted);
                tally.Add($"{engine}: steps left to the interpreter", actual.Interpreted);
                return expected.FirstDifference(actual) is { } difference ? $"{engine}: {difference}" : null;
            }
            catch (Exception crash)
            {
                return $"{engine}: {crash.GetBaseException()}";
            }
        }
    }
}
