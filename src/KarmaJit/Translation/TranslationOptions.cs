using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Translation;

/// <summary>How to translate. None of it changes what a program does.</summary>
internal sealed record TranslationOptions
{
    /// <summary>The names that <c>--disable-pass</c> takes, in the order of the bits of <see cref="Pass"/>.</summary>
    public static string[] PassNames =>
    [
        "inline", "frame-shape", "stack-zone", "forward-loads", "double-pairs", "merge-checks", "hoist-checks",
        "drop-checks", "selects", "dead-stores", "wide-stores", "divisions", "invert-loops", "counted-loops",
        "jam-loops", "wide-counters", "share-exits", "early-saves", "narrow-accesses",
    ];

    /// <summary>The default of <see cref="Verifies"/>. The tests and the fuzzer set it.</summary>
    public static bool AlwaysVerifies { get; set; }

    public Pass Passes { get; init; } = Pass.All;

    /// <summary>The instructions in one region: about what RyuJIT will optimise as one method.</summary>
    public int MaxRegionSize { get; init; } = 3000;

    /// <summary>
    /// Addresses that a compiled program must have regions for, though its own code may not reach them.
    /// </summary>
    public uint[] Roots { get => field ?? []; init; }

    /// <summary>If set, compiled code counts its blocks here.</summary>
    public BlockCounters? Counters { get; init; }

    /// <summary>
    /// Whether to verify the IR after every pass, and to throw where a region cannot be translated instead of leaving
    /// its code to the interpreter.
    /// </summary>
    public bool Verifies { get; init; } = AlwaysVerifies;

    /// <summary>
    /// Told each pass's name, its result and whether it changed anything, on whichever thread translates. A graph may
    /// be dropped after that, and its region translated again.
    /// </summary>
    public Action<string, Graph, bool>? AfterPass { get; init; }

    /// <summary>Told, on any thread, roughly what share of a whole program has been translated.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>If set, the time of each stage is added up here.</summary>
    public StageTimes? Times { get; init; }

    public bool Has(Pass pass) => (Passes & pass) != 0;

    /// <summary>These options with one of <see cref="PassNames"/> switched off.</summary>
    public TranslationOptions Without(string pass) => Array.IndexOf(PassNames, pass) is >= 0 and int bit
        ? this with { Passes = Passes & ~(Pass)(1 << bit) }
        : throw new ArgumentException($"There is no pass '{pass}'.", nameof(pass));
}
