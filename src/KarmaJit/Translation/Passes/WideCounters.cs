using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Keeps in 64 bits a loop counter that indexes memory, so that it is not widened again on every turn, where its range
/// shows that it cannot wrap around.
/// <code>i = phi(s, i + 1); i32[i]   →   w = phi(widensigned(s), w + 1); i32[low(w)]</code>
/// </summary>
internal static class WideCounters
{
    // From here no step can wrap around, so both widths count alike.
    private static Interval Safe => new(-(1 << 30), 1 << 30);

    public static bool Run(Graph graph)
    {
        if (!graph.HasLoops)
        {
            return false;
        }

        int version = graph.Version;
        var definitions = new Definitions(graph);
        RangeFacts? facts = null;
        foreach (Node access in new Liveness(graph).Nodes.FindAll(node => node is Access { Block.Loop: not null }))
        {
            Node counter = access.A.Split(out _);
            Loop loop = access.Block!.Loop!;
            if (counter is not { Op: Op.Phi, Replacement: null } || counter.Block != loop.Header
                || new Induction(definitions, loop).StepOf(counter) is not { } step)
            {
                continue;
            }

            facts ??= new RangeFacts(graph);
            Interval range = facts.At(counter, loop.Header, 0);
            if (Safe.Contains(range))
            {
                Widen(graph, loop, counter, step, range);
            }
        }

        return graph.Version != version;
    }

    private static void Widen(Graph graph, Loop loop, Node counter, long step, Interval range)
    {
        graph.Site = counter.Site;
        Node wide = graph.NewPhi(loop.Header, IrType.I64, new Node[counter.Inputs.Length]);
        wide.Range = range;
        loop.Header.Phis.Add(wide);
        for (int i = 0; i < wide.Inputs.Length; i++)
        {
            wide.Inputs[i] = loop.Contains(loop.Header.Predecessors[i])
                ? wide + step
                : counter.Inputs[i].Apply(Op.WidenSigned);
        }

        graph.Replace(counter + step, (wide + step).Apply(Op.Low));
        graph.Replace(counter, wide.Apply(Op.Low));
    }
}
