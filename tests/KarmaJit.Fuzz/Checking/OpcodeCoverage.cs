using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Checking;

/// <summary>
/// Finds the opcodes that generated programs fail to exercise on some engine. An opcode counts for an engine only if
/// a program executes it more often than that engine interpreted anything at all, so compiled code must have run it.
/// </summary>
internal sealed class OpcodeCoverage
{
    // Compiling is the cost, so an opcode's programs are the few out of many that the interpreter sees use it most.
    private const int Candidates = 600;
    private const int TriesForEach = 12;

    private readonly Generator _generator;
    private readonly (FuzzCase Case, Dictionary<string, long> Counts)[] _candidates;

    private OpcodeCoverage(Generator generator, uint seed)
    {
        _generator = generator;
        _candidates =
        [
            .. from number in Enumerable.Range(0, Candidates)
               let fuzzCase = new FuzzCase(generator, generator.Generate(new Dice(seed, number))) { MaxSteps = 2000 }
               select (fuzzCase, CountOpcodes(fuzzCase)),
        ];
    }

    /// <summary>What is wrong, if anything: a disagreement, or each engine and opcode that has no case.</summary>
    public static IEnumerable<string> Gaps(Generator generator, uint seed)
    {
        var coverage = new OpcodeCoverage(generator, seed);
        return generator.Mnemonics.Where(mnemonic => !coverage.UsersOf(mnemonic).Any())
            .Select(mnemonic => $"interpreter: {mnemonic}")
            .Concat(coverage.GapsOn("jit", (runner, settings) => runner.Jit(settings, new Tally())))
            .Concat(coverage.GapsOn("dll", (runner, settings) => runner.Dll(settings, new Tally())));
    }

    private static Dictionary<string, long> CountOpcodes(FuzzCase fuzzCase)
    {
        var tally = new Tally();
        var counter = new StepObserver(machine => tally.Add(machine.InstructionAt(machine.Pc)?.Split(' ')[0] ?? ""));
        new Runner(fuzzCase).Interpret(counter).Dispose();
        return tally.Counts;
    }

    private IEnumerable<(FuzzCase Case, Dictionary<string, long> Counts)> UsersOf(string mnemonic) => _candidates
        .Where(candidate => candidate.Counts.ContainsKey(mnemonic))
        .OrderByDescending(candidate => candidate.Counts[mnemonic])
        .ThenBy(candidate => candidate.Counts.Values.Sum());

    private IEnumerable<string> GapsOn(string engine, Func<Runner, RunSettings, Outcome> run)
    {
        HashSet<string> missing = [.. _generator.Mnemonics.Except(_generator.AlwaysInterpreted)];
        var tries = missing.ToArray().SelectMany(
            mnemonic => UsersOf(mnemonic).Take(TriesForEach).TakeWhile(_ => missing.Contains(mnemonic)));
        foreach ((FuzzCase fuzzCase, Dictionary<string, long> counts) in tries)
        {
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
