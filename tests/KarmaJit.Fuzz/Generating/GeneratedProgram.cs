using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Generating;

/// <summary>A program as assembly text, with what it needs to run.</summary>
/// <param name="Lines">The source. The shrinker removes whole lines, so a label should stand alone.</param>
internal sealed record GeneratedProgram(string[] Lines)
{
    /// <summary>The steps after which a program counts as endless. They cost less than translating it.</summary>
    public const int StepBudget = 100_000;

    /// <summary>How it was made, if its generator has several ways.</summary>
    public string Style { get; init; } = "written";

    /// <summary>The file of which it is a mutant.</summary>
    public string? Seed { get; init; }

    public string? Dialect { get; init; }

    public string Input { get; init; } = "";

    /// <summary>The machine's own options. The harness adds the limits on steps and output.</summary>
    public RunSettings Settings { get; init; } = new();
}
