using KarmaJit.Fuzz.Checking;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Embedding;

/// <summary>Holds what a host sees of compiled code to what it sees of the interpreter.</summary>
internal static class SequenceChecker
{
    /// <summary>The transcript up to the first disagreement, or null if there is none.</summary>
    public static string? Check(SequenceCase sequence, bool compilesDll, Tally tally)
    {
        Host oracle = Play(Subject.InLibrary(sequence, sequence.Settings, Engine.Interpreter), tally);
        tally.Programs++;

        // Code with no step limit is other code.
        bool isUnlimited = sequence.Basis.IsUnlimited && !oracle.NeededLimit;
        long maxSteps = isUnlimited ? RunSettings.Unlimited : sequence.Settings.MaxSteps;
        RunSettings settings = sequence.Settings with { MaxSteps = maxSteps };
        tally.Add($"sequences {(isUnlimited ? "without" : "with")} a step limit");
        tally.Add("sequences also on a .dll", compilesDll ? 1 : 0);
        return Compare("jit", () => Subject.InLibrary(sequence, settings, Engine.Jit))
            ?? Compare("auto", () => Subject.InLibrary(sequence, settings, Engine.Auto))
            ?? (compilesDll ? Compare("dll", () => Subject.InAssembly(sequence, settings)) : null);

        Host Play(Subject subject, Tally counts)
        {
            using (subject)
            {
                var host = new Host(sequence, subject, counts);
                host.Play();
                return host;
            }
        }

        string? Compare(string engine, Func<Subject> create)
        {
            try
            {
                return FirstDifference(oracle.Transcript, Play(create(), new Tally()).Transcript, engine);
            }
            catch (Exception crash)
            {
                return $"{engine}: {crash.GetBaseException()}";
            }
        }
    }

    private static string? FirstDifference(List<string> expected, List<string> actual, string engine)
    {
        int same = expected.Zip(actual).TakeWhile(lines => lines.First == lines.Second).Count();
        return same == expected.Count && same == actual.Count ? null : string.Join('\n',
        [
            .. expected.Take(same),
            $"interpreter: {expected.ElementAtOrDefault(same)}",
            $"{engine}: {actual.ElementAtOrDefault(same)}",
        ]);
    }
}
