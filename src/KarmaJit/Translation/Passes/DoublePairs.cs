using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Turns two phis or two loads that are the halves of a double into one, so that the double is never taken apart, where
/// no store between the loads may alias either.
/// <code>a = i32[p]; b = i32[p + 1]; asdouble(pack(a, b))   →   f64[p]</code>
/// </summary>
internal static class DoublePairs
{
    public static bool Run(Graph graph)
    {
        if (!graph.HasDoubles)
        {
            return false;
        }

        int version = graph.Version;
        var liveness = new Liveness(graph);
        foreach (Node node in liveness.Nodes)
        {
            if (node is { Op: Op.AsDouble, A: { Op: Op.Pack } pack } && liveness.IsNeededInside(node))
            {
                Join(graph, pack.A, pack.B);
            }
        }

        foreach (Block block in graph.Blocks)
        {
            JoinPhisOfDoubles(graph, block, block.Phis.FindAll(liveness.IsLive));
        }

        return graph.Version != version;
    }

    // A double that only exits read is never put together, but would still be taken apart on every iteration.
    private static void JoinPhisOfDoubles(Graph graph, Block block, List<Node> phis)
    {
        for (int i = 0; i < block.Predecessors.Count; i++)
        {
            // What a loop is entered with says nothing of what it carries.
            bool entersLoop = block.IsLoopHeader && !block.Loop!.Contains(block.Predecessors[i]);
            foreach (Node low in entersLoop ? [] : phis)
            {
                if (low.Inputs[i] is { Op: Op.Low, A: { Op: Op.AsBits } bits }
                    && phis.Find(phi => phi.Inputs[i].Op == Op.High && phi.Inputs[i].A == bits) is { } high)
                {
                    Join(graph, low, high);
                }
            }
        }
    }

    private static void Join(Graph graph, Node low, Node high)
    {
        bool isJoined = low.Replacement is not null || high.Replacement is not null;
        if (isJoined || low == high || low.Block is not { } block || high.Block != block)
        {
            return;
        }

        Node? whole = null;
        if (low.Op == Op.Phi && high.Op == Op.Phi)
        {
            whole = graph.NewPhi(block, IrType.F64, new Node[low.Inputs.Length]);
            block.Phis.Add(whole);
            for (int i = 0; i < low.Inputs.Length; i++)
            {
                whole.Inputs[i] = low.Inputs[i].With(Op.Pack, high.Inputs[i]).Apply(Op.AsDouble);
            }
        }
        else if (low is Access first && high is Access second)
        {
            whole = JoinLoads(graph, block, first, second);
        }

        if (whole is not null)
        {
            graph.Replace(low, whole.Apply(Op.AsBits).Apply(Op.Low));
            graph.Replace(high, whole.Apply(Op.AsBits).Apply(Op.High));
        }
    }

    private static Access? JoinLoads(Graph graph, Block block, Access low, Access high)
    {
        // A caller may have pushed the halves one by one, and a wide load from two recent stores stalls the processor.
        // A speculative address is masked, and one half may be valid where the other is not.
        (Location lower, Location upper) = (Location.Of(low), Location.Of(high));
        if (!lower.IsFollowedBy(upper) || low.IsStack || low.IsSpeculative || high.IsSpeculative)
        {
            return null;
        }

        (int from, int to) = (block.Statements.IndexOf(low), block.Statements.IndexOf(high));
        (from, to) = (Math.Min(from, to), Math.Max(from, to));
        if (block.Statements[from..to].Exists(MayChangeEither))
        {
            return null;
        }

        // The second half's check may still be to come, but memory has room for a cell on either side.
        var whole = new Access(graph, IrType.F64, low.Area.Union(high.Area), low.A) { Block = block, Site = low.Site };
        block.Statements.Insert(from, whole);
        return whole;

        bool MayChangeEither(Node statement) =>
            statement is Access { Op: Op.Store } store && Location.Of(store) is var written
                ? written.MayOverlap(lower) || written.MayOverlap(upper)
                : statement.IsBarrier;
    }
}
