using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Generating;

/// <summary>A program as assembly text, with what it needs to run.</summary>
/// <param name="Lines">The source. The shrinker removes whole lines, so a label should stand on a line of its own.</param>
internal sealed record GeneratedProgram(string[] Lines)
{
    public string? Dialect { get; init; }

    public string Input { get; init; } = "";

    /// <summary>The machine's own options. The harness adds the limits on steps and output.</summary>
    public RunSettings Settings { get; init; } = new();
}
