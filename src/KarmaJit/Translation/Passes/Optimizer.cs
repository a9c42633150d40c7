using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>Runs the passes in their order.</summary>
/// <param name="passes">Those that are switched on.</param>
/// <param name="cautious">Whether to take nothing for granted that the guest's own behaviour does not imply.</param>
internal sealed class Optimizer(Pass passes, bool cautious)
{
    // A round of forwarding sees through one more level of nested frames.
    private const int MaxForwardingRounds = 8;

    /// <summary>Finds out what memory holds. It returns false if the graph has to be lifted again with the longer list of stack sites.</summary>
    public bool TraceMemory(Graph graph, int stackPointer, uint stackFloor, FrameOffset[] frame, HashSet<int> stackSites)
    {
        if (Has(Pass.FrameShape) && !cautious && frame.Length > 0)
        {
            FrameShape.Run(graph, stackPointer, frame);
            Simplifier.Run(graph);
        }

        var zone = new StackZone(graph);
        if (Has(Pass.StackZone) && !cautious && stackFloor != 0)
        {
            zone.Run(stackFloor, stackSites);
        }

        for (int round = 0; Has(Pass.ForwardLoads) && round < MaxForwardingRounds && LoadForwarding.Run(graph, reloadBeforeLoops: false); round++)
        {
            Simplifier.Run(graph);
        }

        for (int round = 0; Has(Pass.ForwardLoads) && round < 2 && LoadForwarding.Run(graph, reloadBeforeLoops: true); round++)
        {
            Simplifier.Run(graph);
        }

        return !zone.FindMisplaced(stackSites);
    }

    public void Optimize(Graph graph)
    {
        Run(Pass.DoublePairs, () => DoublePairs.Run(graph));
        Run(Pass.MergeChecks, () => MergeChecks.Run(graph, cautious));
        RemoveBranches(graph);
        if (Has(Pass.CountedLoops) && !cautious)
        {
            // What ranges prove by themselves needs no guard before the loop.
            Run(Pass.DropChecks, () => DropChecks.Run(graph, relax: false));
            CountedLoops.Run(graph);
        }

        Run(Pass.HoistChecks, () => HoistChecks.Run(graph, cautious));
        Simplifier.Run(graph);
        Run(Pass.MergeChecks, () => MergeChecks.Run(graph, cautious));
        Run(Pass.DropChecks, () => DropChecks.Run(graph, relax: true));
        RemoveBranches(graph);
        Run(Pass.JamLoops, () => JamLoops.Run(graph));
        Run(Pass.DeadStores, () => DeadStores.Run(graph));
        Run(Pass.WideStores, () => WideStores.Run(graph));
        RunAndSimplify(graph, Pass.Divisions, Divisions.Run);
        RunAndSimplify(graph, Pass.WideCounters, WideCounters.Run);
    }

    private void RemoveBranches(Graph graph)
    {
        while (Has(Pass.Selects) && Selects.Run(graph))
        {
            Simplifier.Run(graph);
        }
    }

    private void RunAndSimplify(Graph graph, Pass pass, Action<Graph> run)
    {
        int version = graph.Version;
        Run(pass, () => run(graph));
        if (graph.Version != version)
        {
            Simplifier.Run(graph);
        }
    }

    private bool Has(Pass pass) => (passes & pass) != 0;

    private void Run(Pass pass, Action run)
    {
        if (Has(pass))
        {
            run();
        }
    }
}
