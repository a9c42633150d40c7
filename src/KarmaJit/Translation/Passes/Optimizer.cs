using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>One step of the optimiser.</summary>
/// <param name="Name">What listings and statistics call it.</param>
/// <param name="Switch">The optimisation that it belongs to, or none if no region can do without it.</param>
/// <param name="Run">Rewrites a graph, and returns whether it changed anything.</param>
/// <param name="MaxRounds">How often it may run again on its own result.</param>
internal sealed record Step(string Name, Pass Switch, Func<Graph, bool> Run, int MaxRounds = 1);

/// <summary>The passes, in their order.</summary>
internal static class Optimizer
{
    /// <summary>The last step that optimises. Those after it prepare the graph for the emitter.</summary>
    public const string LastOptimization = "wide-counters";

    public static Step[] Steps { get; } =
    [
        new("code-writes", Pass.None, CodeWrites.Run),
        new("frame-shape", Pass.FrameShape, FrameShape.Run),
        new("stack-zone", Pass.StackZone, StackZone.Run),

        // Each round sees through one more level of nested frames.
        new("forward-loads", Pass.ForwardLoads, LoadForwarding.Run, MaxRounds: 8),
        new("forward-loads", Pass.ForwardLoads, LoadForwarding.RunWithReloads, MaxRounds: 2),
        new("stack-zone", Pass.StackZone, StackZone.Review),
        new("code-writes", Pass.None, CodeWrites.FindConstant),

        // Each round carries a double one join further.
        new("double-pairs", Pass.DoublePairs, DoublePairs.Run, MaxRounds: 12),
        new("merge-checks", Pass.MergeChecks, MergeChecks.Run),
        new("selects", Pass.Selects, Selects.Run, MaxRounds: 6),
        new("drop-checks", Pass.DropChecks, DropChecks.RunBeforeCounting),
        new("counted-loops", Pass.CountedLoops, CountedLoops.Run),
        new("hoist-checks", Pass.HoistChecks, HoistChecks.Run),
        new("merge-checks", Pass.MergeChecks, MergeChecks.Run),
        new("drop-checks", Pass.DropChecks, DropChecks.Run),
        new("selects", Pass.Selects, Selects.Run, MaxRounds: 6),
        new("jam-loops", Pass.JamLoops, JamLoops.Run, MaxRounds: 4),
        new("dead-stores", Pass.DeadStores, DeadStores.Run),
        new("wide-stores", Pass.WideStores, WideStores.Run),
        new("divisions", Pass.Divisions, Divisions.Run),
        new("early-saves", Pass.EarlySaves, DerivedPhis.Run),
        new("wide-counters", Pass.WideCounters, WideCounters.Run),
        new("share-exits", Pass.ShareExits, SharedExits.Run),
        new("early-saves", Pass.EarlySaves, SavePlacement.Run),
        new("saves", Pass.None, SavePlacement.RunIfNeeded),
        new("lower-addresses", Pass.None, AddressLowering.Run),
        new("narrow-accesses", Pass.NarrowAccesses, NarrowAccesses.Run),
        new("lower-selects", Pass.None, SelectLowering.Run),
    ];

    /// <summary>
    /// Runs the steps, until one refutes the graph's assumptions. One that is switched off changes nothing.
    /// </summary>
    /// <param name="afterStep">Told each step's name, and whether it changed anything.</param>
    public static void Run(Graph graph, Pass passes, Action<string, bool> afterStep)
    {
        foreach (Step step in Steps)
        {
            bool again = true;
            for (int round = 0; again && round < step.MaxRounds && !graph.Assumptions.AreRefuted; round++)
            {
                again = (passes & step.Switch) == step.Switch && step.Run(graph);
                Simplifier.RunIfNeeded(graph);
                afterStep(step.Name, again);
            }
        }
    }
}
