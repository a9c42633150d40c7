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
        var batch = new Batch(machine, Seed, First: 0, Count: machine == "karma" ? 300 : 150, DllEvery: 75);
        var tally = new Tally();
        for (int number = 0; number < batch.Count; number++)
        {
            if (Checker.Check(batch.Case(number), tally) is { } disagreement)
            {
                Failure shrunk = Shrinker.Shrink(new Failure(batch.Case(number), disagreement));
                Assert.Fail($"{batch.OptionsFor(number)}\n{shrunk}");
            }
        }

        foreach (string engine in (string[])["jit", "auto"])
        {
            long compiled = tally.Counts[$"{engine}: steps in compiled code"];
            Assert.True(compiled > tally.Counts[$"{engine}: steps left to the interpreter"], $"{tally}");
        }
    }

    [Fact]
    public void Only_a_pass_that_rewrites_something_counts_as_reached()
    {
        var tally = new Tally();
        Assert.Null(Checker.Check(CaseOf("push r0 1", "pop r1 0", "syscall r1 0"), tally));
        Assert.DoesNotContain("forward-loads", PassReach.HardlyReached(tally));
        Assert.Contains("divisions", PassReach.HardlyReached(tally));

        tally.Programs = PassReach.LeastShare + 1;
        Assert.Contains("forward-loads", PassReach.HardlyReached(tally));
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
        using Outcome expected = new Runner(CaseOf("addi r0 0", one, "syscall r0 0")).Interpret();
        using Outcome actual = new Runner(CaseOf("addi r0 0", other, "syscall r0 0")).Interpret();
        Assert.StartsWith(message, expected.FirstDifference(actual), StringComparison.Ordinal);
    }

    [Fact]
    public void Shrinking_keeps_only_what_the_failure_needs()
    {
        string[] noise = [.. Enumerable.Range(0, 20).Select(i => $"addi r1 {i}")];
        FuzzCase large = CaseOf([.. noise, "jmp on", .. noise, "on:", "not r2 0", .. noise]) with { Threshold = 3 };
        Failure small = Shrinker.Shrink(new Failure(large, "found"), check: candidate =>
            candidate.Load() is not null && candidate.Program.Lines.Contains("jmp on")
            && candidate.Program.Lines[^2] != "on:" ? "found" : null);
        Assert.Equal(["main:", "jmp on", "on:", "    addi r0 0", "end main"], small.Case.Program.Lines);
        Assert.Equal(0, small.Case.Threshold);
    }

    private static FuzzCase CaseOf(params string[] lines) =>
        new(Generator.Named("karma"), new GeneratedProgram(["main:", .. lines, "end main"]));
}
