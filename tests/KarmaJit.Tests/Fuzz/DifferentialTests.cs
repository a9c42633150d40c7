using KarmaJit.Fuzz.Campaigns;
using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Tests.Fuzz;

public sealed class DifferentialTests
{
    private const uint Seed = 239;

    public static TheoryData<string> Machines => [.. Generator.All.Select(generator => generator.Machine)];

    [Theory]
    [MemberData(nameof(Machines))]
    public void Random_programs_leave_the_same_state_on_every_engine(string machine)
    {
        var batch = new Batch(machine, Seed, First: 0, Count: 300, DllEvery: 50);
        var tally = new Tally();
        for (int number = 0; number < batch.Count; number++)
        {
            if (Checker.Check(batch.Case(number), tally) is { } disagreement)
            {
                Assert.Fail($"{batch.OptionsFor(number)}\n{Shrinker.Shrink(new Failure(batch.Case(number), disagreement))}");
            }
        }

        Assert.True(tally.Counts["jit: steps in compiled code"] > tally.Counts["jit: steps left to the interpreter"], $"{tally}");
    }

    [Theory]
    [MemberData(nameof(Machines))]
    public void Every_opcode_has_a_case_on_every_engine(string machine) =>
        Assert.Equal("", string.Join('\n', OpcodeCoverage.Gaps(Generator.Named(machine), Seed)));

    [Theory]
    [InlineData("lc r1 5", "lc r1 6", "register 1 is 6, but the interpreter has 5")]
    [InlineData("cmpi r0 0", "cmpi r0 1", "the flags word is 42, but the interpreter has 49")]
    [InlineData("store r0 9", "store r0 10", "cell 1 is ")]
    [InlineData("syscall r0 102", "syscall r15 102", "the output is 2, but the interpreter has 0")]
    [InlineData("shli r0 31", "shli r0 32", "the ending is ")]
    public void A_difference_in_any_part_of_the_state_is_noticed(string one, string other, string message)
    {
        using Outcome expected = new Runner(CaseOf("main:", "addi r0 0", one, "syscall r0 0", "end main")).Interpret();
        using Outcome actual = new Runner(CaseOf("main:", "addi r0 0", other, "syscall r0 0", "end main")).Interpret();
        Assert.StartsWith(message, expected.FirstDifference(actual), StringComparison.Ordinal);
    }

    [Fact]
    public void Shrinking_keeps_only_what_the_failure_needs()
    {
        FuzzCase large = new Batch("karma", Seed, 0, 1, 0).Case(0);
        Failure small = Shrinker.Shrink(new Failure(large, "found"), check: candidate =>
            candidate.Load() is not null && candidate.Program.Lines.Any(line => line.Contains("cmpi r11", StringComparison.Ordinal)) ? "found" : null);
        Assert.Equal(["main:", "cmpi", "end"], small.Case.Program.Lines.Select(line => line.Trim().Split(' ')[0]));
    }

    private static FuzzCase CaseOf(params string[] lines) => new(Generator.Named("karma"), new GeneratedProgram(lines));
}
