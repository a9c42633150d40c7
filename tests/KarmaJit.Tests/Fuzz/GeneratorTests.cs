using KarmaJit.Fuzz.Campaigns;
using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Fuzz.Karma;
using KarmaJit.Runtime.Execution;
using Checkout = KarmaJit.Tests.Support.Checkout;

namespace KarmaJit.Tests.Fuzz;

/// <summary>Holds the Karma programs to what they are for. A fuzzer whose programs die at once finds nothing.</summary>
public sealed class GeneratorTests
{
    private const int Count = 200;

    [Theory]
    [InlineData(nameof(Style.Nests))]
    [InlineData(nameof(Style.Compiled))]
    public void Most_programs_run_to_their_exit(string style) =>
        Assert.InRange(Cases(Enum.Parse<Style>(style)).Count(Exits), Count * 2 / 3, Count);

    [Fact]
    public void Some_compiled_programs_recurse_past_a_thousand_frames() =>
        Assert.Contains(Cases(Style.Compiled), fuzzCase =>
        {
            (int depth, int deepest) = (0, 0);
            using Outcome outcome = new Runner(fuzzCase).Interpret(new StepObserver(machine =>
            {
                depth += machine.InstructionAt(machine.Pc) switch
                {
                    ['c', 'a', 'l', 'l', ..] => 1,
                    ['r', 'e', 't', ..] => -1,
                    _ => 0,
                };
                deepest = Math.Max(deepest, depth);
            }));
            return deepest > 1000 && depth == 0 && outcome.Kind == EndingKind.Exited;
        });

    [Fact]
    public void The_workloads_and_the_tests_of_the_passes_are_both_mutated()
    {
        string[] seeds = [.. Cases(Style.Mutants).Select(fuzzCase => fuzzCase.Program.Seed).Distinct()];
        Assert.InRange(seeds.Count(seed => seed.EndsWith(".krm", StringComparison.Ordinal)), 10, Count);
        Assert.InRange(seeds.Count(seed => seed.EndsWith("Tests.cs", StringComparison.Ordinal)), 10, Count);
    }

    [Fact]
    public void Any_folder_gives_mutants_that_assemble_and_differ()
    {
        FuzzCase[] mutants = [.. Cases(Style.Mutants, Checkout.PathOf("tests", "conformance"))];
        Assert.All(mutants, mutant => mutant.Load());
        Assert.InRange(mutants.DistinctBy(mutant => string.Concat(mutant.Program.Lines)).Count(), Count - 10, Count);
    }

    [Fact]
    public void A_seed_and_a_number_decide_a_case() => Assert.Equal(
        Cases(Enum.GetValues<Style>()).Select(fuzzCase => $"{fuzzCase}"),
        Cases(Enum.GetValues<Style>()).Select(fuzzCase => $"{fuzzCase}"));

    private static bool Exits(FuzzCase fuzzCase)
    {
        using Outcome outcome = new Runner(fuzzCase).Interpret();
        return outcome.Kind == EndingKind.Exited;
    }

    private static IEnumerable<FuzzCase> Cases(Style style, string seeds = null) => Cases([style], seeds);

    private static IEnumerable<FuzzCase> Cases(Style[] styles, string seeds = null)
    {
        var batch = new Batch("karma", Seed: 1, First: 0, Count, DllEvery: 0) { Styles = styles, Seeds = seeds };
        return Enumerable.Range(0, Count)
            .Select(number => batch.Case(number) with { MaxSteps = GeneratedProgram.StepBudget });
    }
}
