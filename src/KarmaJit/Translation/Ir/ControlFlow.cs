namespace KarmaJit.Translation.Ir;

/// <summary>Finds the order, the dominators and the natural loops of a graph's blocks.</summary>
internal static class ControlFlow
{
    private const int Unreached = -1;

    /// <summary>Drops the blocks that cannot be reached, and sorts the rest in reverse postorder.</summary>
    public static void Analyze(Graph graph)
    {
        foreach (Block block in graph.Blocks)
        {
            (block.Index, block.Dominator, block.Loop, block.DominatedCount) = (Unreached, null, null, 0);
        }

        var order = new List<Block>(graph.Blocks.Count);
        Visit(graph.Entry, order);
        order.Reverse();
        for (int i = 0; i < order.Count; i++)
        {
            order[i].Index = i;
            List<Block> predecessors = order[i].Predecessors;
            for (int edge = predecessors.Count - 1; edge >= 0; edge--)
            {
                if (predecessors[edge].Index == Unreached)
                {
                    order[i].RemovePredecessor(predecessors[edge]);
                }
            }
        }

        (graph.Blocks, graph.HasNewEdges) = (order, false);
        FindDominators(order);
        NumberDominatorTree(order);
        FindLoops(order);
        FindTwoEntryCycles(order);
    }

    private static void Visit(Block block, List<Block> postorder)
    {
        block.Index = 0;
        foreach (Block successor in block.Successors)
        {
            if (successor.Index == Unreached)
            {
                Visit(successor, postorder);
            }
        }

        postorder.Add(block);
    }

    // The iterative algorithm of Cooper, Harvey and Kennedy.
    private static void FindDominators(List<Block> order)
    {
        for (bool changed = true; changed;)
        {
            changed = false;
            for (int i = 1; i < order.Count; i++)
            {
                Block? common = null;
                foreach (Block predecessor in order[i].Predecessors)
                {
                    if (predecessor.Index == 0 || predecessor.Dominator is not null)
                    {
                        common = common is null ? predecessor : CommonDominator(common, predecessor);
                    }
                }

                changed |= order[i].Dominator != common;
                order[i].Dominator = common;
            }
        }
    }

    private static Block CommonDominator(Block a, Block b)
    {
        while (a != b)
        {
            (a, b) = a.Index > b.Index ? (a.Dominator!, b) : (a, b.Dominator!);
        }

        return a;
    }

    // A block comes after its dominator, so one walk sums the subtrees and one hands out their spans.
    private static void NumberDominatorTree(List<Block> order)
    {
        for (int i = order.Count - 1; i > 0; i--)
        {
            order[i].Dominator!.DominatedCount += ++order[i].DominatedCount;
        }

        order[0].DominatedCount++;
        int[] used = new int[order.Count];
        for (int i = 1; i < order.Count; i++)
        {
            Block parent = order[i].Dominator!;
            order[i].FirstDominated = parent.FirstDominated + 1 + used[parent.Index];
            used[parent.Index] += order[i].DominatedCount;
        }
    }

    // Every cycle has an edge that leads back in the order. In a natural loop, its target dominates its source.
    private static void FindTwoEntryCycles(List<Block> order)
    {
        foreach (Block block in order)
        {
            if (block.Successors is [var target] && target.Index <= block.Index && !target.Dominates(block))
            {
                for (Loop? loop = block.Loop; loop is not null; loop = loop.Parent)
                {
                    loop.IsReducible = false;
                }
            }
        }
    }

    // Inner loops come later in the order, so walking backwards finds them first.
    private static void FindLoops(List<Block> order)
    {
        for (int i = order.Count - 1; i >= 0; i--)
        {
            Block header = order[i];
            if (header.Predecessors.Count < 2
                || header.Predecessors.FindAll(header.Dominates) is not { Count: > 0 } pending)
            {
                continue;
            }

            var loop = new Loop(header);
            header.Loop = loop;
            for (int next = 0; next < pending.Count; next++)
            {
                Block block = pending[next];
                if (block.Loop is null)
                {
                    block.Loop = loop;
                    pending.AddRange(block.Predecessors);
                }
                else if (Outermost(block.Loop) is var inner && inner != loop)
                {
                    inner.Parent = loop;
                    pending.AddRange(inner.Header.Predecessors);
                }
            }
        }
    }

    private static Loop Outermost(Loop loop) => loop.Parent is null ? loop : Outermost(loop.Parent);
}
