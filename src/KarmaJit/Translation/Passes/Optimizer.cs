using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>One step of the optimiser. Steps that share a name are one pass.</summary>
/// <param name="Name">What options, listings and statistics call it.</param>
/// <param name="Run">Rewrites a graph, and returns whether it changed anything.</param>
/// <param name="MaxRounds">How often it may run again on its own result.</param>
internal sealed record Step(string Name, Func<Graph, bool> Run, int MaxRounds = 1)
{
    /// <summary>Whether no region can do without it.</summary>
    public bool IsRequired { get; init; }

    /// <summary>Whether the floor has it too, since it makes less IL.</summary>
    public bool ServesFloor { get; init; }
}

/// <summary>The one table of passes, in their order.</summary>
internal static class Optimizer
{
    public const string Inline = "inline";
    public const string InvertLoops = "invert-loops";

    /// <summary>The last step that optimises. Those after it prepare the graph for the emitter.</summary>
    public const string LastOptimization = "wide-counters";

    public static Step[] Steps { get; } =
    [
        // These have done their work by the time that there is a graph, and only say whether they had any.
        new(Inline, graph => graph.HasInlinedCalls),
        new(InvertLoops, graph => graph.HasInvertedLoops),
        new("frame-shape", graph => graph.HasAnchors),
        new("stack-zone", graph => graph.HasZones),
        new("forward-loads", graph => graph.HasForwardedLoads),

        new("code-writes", CodeWrites.Run) { IsRequired = true },

        // The lifter has forwarded what it could. A round may show an address, and so let the next see further.
        new("forward-loads", LoadForwarding.Run, MaxRounds: 3),
        new("forward-loads", LoadForwarding.RunWithReloads, MaxRounds: 2),
        new("code-writes", CodeWrites.FindConstant) { IsRequired = true },

        // Each round carries a double one join further.
        new("double-pairs", DoublePairs.Run, MaxRounds: 12),
        new("merge-checks", MergeChecks.Run) { ServesFloor = true },
        new("selects", Selects.Run, MaxRounds: 6),
        new("drop-checks", DropChecks.DropCeilings),
        new("drop-checks", DropChecks.RunBeforeCounting),
        new("counted-loops", CountedLoops.Run),
        new("hoist-checks", HoistChecks.Run),
        new("merge-checks", MergeChecks.Run),
        new("drop-checks", DropChecks.Run),
        new("selects", Selects.Run, MaxRounds: 6),
        new("jam-loops", JamLoops.Run, MaxRounds: 4),
        new("dead-stores", DeadStores.Run),
        new("wide-stores", WideStores.Run),
        new("divisions", Divisions.Run),
        new("early-saves", DerivedPhis.Run),
        new("wide-counters", WideCounters.Run),
        new("share-exits", SharedExits.Run) { ServesFloor = true },
        new("early-saves", SavePlacement.Run),
        new("saves", SavePlacement.RunIfNeeded) { IsRequired = true },
        new("lower-addresses", AddressLowering.Run) { IsRequired = true },
        new("narrow-accesses", NarrowAccesses.Run),
        new("lower-selects", SelectLowering.Run) { IsRequired = true },
    ];

    /// <summary>The passes that can be switched off.</summary>
    public static string[] Optional => field ??= [.. Steps.Where(step => !step.IsRequired).Select(NameOf).Distinct()];

    /// <summary>The stages whose results a listing can show.</summary>
    public static string[] Stages => ["lift", .. Steps.Select(NameOf).Distinct()];

    private static string NameOf(Step step) => step.Name;
}
