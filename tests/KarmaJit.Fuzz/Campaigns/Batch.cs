using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Fuzz.Karma;
using KarmaJit.Fuzz.Karma.Mutants;

namespace KarmaJit.Fuzz.Campaigns;

/// <summary>A run of consecutive cases from one seed.</summary>
internal sealed record Batch(string Machine, uint Seed, long First, long Count, int DllEvery)
{
    private Generator? _generator;

    public DateTime Deadline { get; init; } = DateTime.MaxValue;

    /// <summary>The styles of Karma program; none for all.</summary>
    public Style[] Styles { get; init; } = [];

    /// <summary>A folder of Karma programs to mutate instead of the project's own.</summary>
    public string? Seeds { get; init; }

    /// <summary>Whether these are Karma programs of every style, which between them should reach every pass.</summary>
    public bool IsFullMix => Machine == Generator.All[0].Machine && Styles is [] && Seeds is null;

    public FuzzCase Case(long number)
    {
        _generator ??= Styles is [] && Seeds is null
            ? Generator.Named(Machine)
            : new KarmaGenerator(Styles, Seeds is null ? null : SeedFolder.Read(Seeds));
        FuzzCase drawn = FuzzCase.Draw(_generator, new Dice(Seed, number));
        return drawn with { CompilesDll = DllEvery > 0 && number % DllEvery == 0 };
    }

    /// <summary>The options that run one case again.</summary>
    public string OptionsFor(long number) =>
        $"--machine {Machine} --seed {Seed} --first {number} --count 1 --dll-every {DllEvery}"
        + string.Concat(Styles.Select(style => $" --style {style.ToString().ToLowerInvariant()}"))
        + (Seeds is null ? "" : $" --seeds \"{Seeds}\"");
}
