using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Carries out the replacements that a pass has made, and removes the phis, guards and branches that they decide.
/// <code>guard 1; if 0 goto b1(a) else b1(b); b1(v): leave v   →   leave b</code>
/// </summary>
internal static class Simplifier
{
    public static void RunIfNeeded(Graph graph)
    {
        if (graph.NeedsSimplifying || graph.HasNewEdges)
        {
            Run(graph);
            graph.NeedsSimplifying = false;
        }
    }

    private static void Run(Graph graph)
    {
        if (graph.HasNewEdges)
        {
            ControlFlow.Analyze(graph);
        }

        for (bool again = true; again;)
        {
            while (RedundantPhis.Remove(graph))
            {
            }

            again = false;
            foreach (Block block in graph.Blocks)
            {
                if (again && !DropDeadEdges(graph, block))
                {
                    continue;
                }

                block.Statements.RemoveAll(statement => Resolve(graph, statement));
                Resolve(graph, block.EndState);
                again |= DecideBranch(graph, block);
            }

            if (again)
            {
                ControlFlow.Analyze(graph);
            }
        }

        if (JoinStraightBlocks(graph))
        {
            ControlFlow.Analyze(graph);
        }
    }

    /// <summary>
    /// Passes on to a block what the branches before it have just decided, so that a chain of them takes one sweep.
    /// Returns whether the block can still be reached.
    /// </summary>
    private static bool DropDeadEdges(Graph graph, Block block)
    {
        foreach (Block from in block.Predecessors.FindAll(from => !from.Successors.Contains(block)))
        {
            block.RemovePredecessor(from);
        }

        if (block.Predecessors.Count == 0)
        {
            block.Successors = [];
            return false;
        }

        if (block.Predecessors is [var only] && only.Index < block.Index)
        {
            block.Phis.ForEach(phi => graph.Replace(phi, phi.A));
            block.Phis.Clear();
        }

        return true;
    }

    /// <summary>Brings a statement up to date, and says whether it can go.</summary>
    private static bool Resolve(Graph graph, Node statement)
    {
        if (statement.Replacement is not null)
        {
            return true;
        }

        graph.ResolveAll(statement.Inputs);
        if (statement is not Guard guard)
        {
            return false;
        }

        if (guard.Op == Op.Check)
        {
            Rebase(guard);
        }

        bool passes = guard.Op == Op.Guard
            ? guard.A.Is(1)
            : guard is { Op: Op.Check, Ceiling: null }
                && guard.Allowed.Contains(guard.A.IsConst ? guard.A.Range : Interval.Full(IrType.I32));
        Resolve(graph, passes ? null : guard.Exit);
        return passes;
    }

    // Checks are made on the base, so that those of neighbouring cells can be told to be alike.
    private static void Rebase(Guard check)
    {
        Node origin = check.A.Split(out long offset);
        Interval full = Interval.Full(IrType.I32);
        if (check.Allowed != full && full.Contains(check.Allowed.Shift(-offset)))
        {
            check.Inputs[0] = origin;
            check.Allowed = check.Allowed.Shift(-offset);
            check.Reach += offset;
        }

        if (check.Ceiling?.Split(out offset) is not { } top)
        {
            return;
        }

        check.Inputs[1] = top;
        check.Reach -= offset;
        if (top.IsConst)
        {
            check.Inputs = [check.A];
            check.Allowed = check.Allowed.Intersect(new Interval(int.MinValue, top.Value - check.Reach - 1));
        }
    }

    private static void Resolve(Graph graph, Snapshot? snapshot)
    {
        if (snapshot is null)
        {
            return;
        }

        snapshot.Pc = graph.Resolve(snapshot.Pc);
        graph.ResolveAll(snapshot.Values);
        foreach (Access store in snapshot.Stores)
        {
            Resolve(graph, store);
        }
    }

    private static bool DecideBranch(Graph graph, Block block)
    {
        block.Operand = block.Operand is null ? null : graph.Resolve(block.Operand);
        if (block.Operand is not { IsConst: true, Value: long value })
        {
            return false;
        }

        int arm = block.Terminator == Terminator.Branch
            ? (value != 0 ? 0 : 1)
            : Array.BinarySearch(block.Cases, (uint)value);
        Block taken = block.Successors[arm < 0 ? ^1 : arm];
        (block.Terminator, block.Operand, block.Successors) = (Terminator.Jump, null, [taken]);
        return true;
    }

    private static bool JoinStraightBlocks(Graph graph)
    {
        bool joined = false;
        foreach (Block block in graph.Blocks)
        {
            while (block is { Terminator: Terminator.Jump, Successors: [{ Predecessors.Count: 1 } next] })
            {
                Absorb(block, next);
                joined = true;
            }
        }

        return joined;
    }

    private static void Absorb(Block block, Block next)
    {
        next.Statements.ForEach(statement => block.Append(statement));
        (block.Terminator, block.Operand, block.EndState) = (next.Terminator, next.Operand, next.EndState);
        (block.Cases, block.Weights, block.ExpectsFirst) = (next.Cases, next.Weights, next.ExpectsFirst);
        (block.Successors, next.Successors) = (next.Successors, []);
        foreach (Block successor in block.Successors)
        {
            successor.Predecessors[successor.Predecessors.IndexOf(next)] = block;
        }
    }
}
