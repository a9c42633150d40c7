using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Fuzz.Campaigns;

/// <summary>A run of consecutive cases from one seed.</summary>
internal sealed record Batch(string Machine, uint Seed, long First, long Count, int DllEvery)
{
    public DateTime Deadline { get; init; } = DateTime.MaxValue;

    public FuzzCase Case(long number) =>
        FuzzCase.Draw(Generator.Named(Machine), new Dice(Seed, number)) with { CompilesDll = DllEvery > 0 && number % DllEvery == 0 };

    /// <summary>The options that run one case again.</summary>
    public string OptionsFor(long number) => $"--machine {Machine} --seed {Seed} --first {number} --count 1 --dll-every {DllEvery}";
}
