using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Translation;

/// <summary>How to translate. None of it changes what a program does.</summary>
internal sealed record TranslationOptions
{
    /// <summary>The names that <c>--disable-pass</c> takes, in the order of the bits of <see cref="Pass"/>.</summary>
    public static string[] PassNames =>
    [
        "inline", "frame-shape", "stack-zone", "forward-loads", "double-pairs", "merge-checks", "hoist-checks", "drop-checks",
        "selects", "dead-stores", "wide-stores", "divisions", "invert-loops", "counted-loops", "jam-loops", "wide-counters",
    ];

    public Pass Passes { get; init; } = Pass.All;

    /// <summary>The instructions in one region. RyuJIT's time grows faster than a method, and its register allocation gets worse.</summary>
    public int MaxRegionSize { get; init; } = 800;

    /// <summary>Addresses that a compiled program must have regions for, though its own code may not reach them.</summary>
    public uint[] Roots { get; init; } = [];

    /// <summary>If set, compiled code counts its blocks here.</summary>
    public BlockCounters? Counters { get; init; }

    /// <summary>These options with one of <see cref="PassNames"/> switched off.</summary>
    public TranslationOptions Without(string pass) => Array.IndexOf(PassNames, pass) is >= 0 and int bit
        ? this with { Passes = Passes & ~(Pass)(1 << bit) }
        : throw new ArgumentException($"There is no pass '{pass}'.", nameof(pass));
}
