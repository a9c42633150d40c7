using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Checking;

/// <summary>
/// Finds the opcodes that generated programs fail to exercise on some engine. An opcode counts for an engine only if
/// a program executes it more often than that engine interpreted anything at all, so compiled code must have run it.
/// </summary>
internal static class OpcodeCoverage
{
    // Compiling is the cost, so the programs are chosen from this many by what the interpreter sees them add.
    private const int Candidates = 600;

    /// <summary>What is wrong, if anything: a disagreement, or each engine and opcode that has no case.</summary>
    public static IEnumerable<string> Gaps(Generator generator, uint seed)
    {
        var candidates = new List<(FuzzCase Case, Dictionary<string, long> Counts)>();
        for (int number = 0; number < Candidates; number++)
        {
            var fuzzCase = new FuzzCase(generator, generator.Generate(new Dice(seed, number))) { MaxSteps = 2000 };
            var tally = new Tally();
            var counter = new StepObserver(at => tally.Add(at.InstructionAt(at.Pc)?.Split(' ')[0] ?? ""));
            new Runner(fuzzCase).Interpret(counter).Dispose();
            candidates.Add((fuzzCase, tally.Counts));
        }

        candidates = [.. candidates.OrderByDescending(candidate => candidate.Counts.Count)];
        return generator.Mnemonics.Except(candidates.SelectMany(candidate => candidate.Counts.Keys))
            .Select(mnemonic => $"interpreter: {mnemonic}")
            .Concat(GapsOn("jit", generator, candidates, (runner, settings) => runner.Jit(settings, new Tally())))
            .Concat(GapsOn("dll", generator, candidates, (runner, settings) => runner.Dll(settings)));
    }

    private static IEnumerable<string> GapsOn(
        string engine,
        Generator generator,
        List<(FuzzCase Case, Dictionary<string, long> Counts)> candidates,
        Func<Runner, RunSettings, Outcome> run)
    {
        HashSet<string> missing = [.. generator.Mnemonics.Except(generator.AlwaysInterpreted)];
        foreach ((FuzzCase fuzzCase, Dictionary<string, long> counts) in candidates)
        {
            if (!missing.Overlaps(counts.Keys))
            {
                continue;
            }

            var runner = new Runner(fuzzCase);
            using Outcome expected = runner.Interpret();
            using Outcome actual = run(runner, fuzzCase.SettingsAfter(expected.Steps!.Value));
            if (expected.FirstDifference(actual) is { } difference)
            {
                return [new Failure(fuzzCase, $"{engine}: {difference}").ToString()];
            }

            missing.RemoveWhere(mnemonic => counts.GetValueOrDefault(mnemonic) > actual.Interpreted);
        }

        return missing.Select(mnemonic => $"{engine}: {mnemonic}");
    }
}
