using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Embedding;

namespace KarmaJit.Tests.Fuzz.Embedding;

public sealed class SequenceTests
{
    private const uint Seed = 239;

    [Fact]
    public void A_host_sees_the_same_on_every_engine()
    {
        var tally = new Tally();
        for (int number = 0; number < 60; number++)
        {
            var sequence = new SequenceCase(Seed, number);
            if (SequenceChecker.Check(sequence, compilesDll: number % 15 == 0, tally) is { } disagreement)
            {
                Assert.Fail($"sequences --seed {Seed} --first {number} --count 1\n{sequence}\n{disagreement}");
            }
        }

        Assert.All(
            ["calls: returned", "calls: Fault", "slices: StepLimit", "writes: into code", "served: CallBack"],
            act => Assert.True(tally.Counts.GetValueOrDefault(act) > 0, $"nothing {act}\n{tally}"));
    }
}
