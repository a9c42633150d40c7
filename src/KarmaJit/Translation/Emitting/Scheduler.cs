using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Gives the floating expressions their places: at the first use that has no earlier copy, or before the loop if they
/// are invariant. What only an exit needs is computed in the exit, so flags and dead halves cost the hot path nothing.
/// </summary>
internal sealed class Scheduler
{
    // An exit computes a value by itself if that takes no more operations than this.
    private const int MaxExitWork = 10;

    private readonly Graph _graph;
    private readonly Liveness _liveness;
    private readonly Definitions _definitions;
    private readonly List<Schedule> _schedules;
    private readonly Tree?[] _placed;

    private Scheduler(Graph graph, Liveness liveness)
    {
        _graph = graph;
        _liveness = liveness;
        _definitions = new Definitions(graph);
        _placed = new Tree?[graph.NodeCount];
        _schedules = graph.Blocks.ConvertAll(block => new Schedule(graph, block));
    }

    /// <summary>The blocks, in the graph's order.</summary>
    public static List<Schedule> Run(Graph graph, Liveness liveness)
    {
        var scheduler = new Scheduler(graph, liveness);
        scheduler._schedules.ForEach(scheduler.Fill);
        scheduler._schedules.ForEach(Inline);
        return scheduler._schedules;
    }

    private static Tree Owned(Node node, Tree[] inputs) => Link(new Tree(node, inputs) { IsInlined = true });

    private static Tree Link(Tree user)
    {
        foreach (Tree input in user.Inputs)
        {
            input.Uses++;
            input.User = user;
        }

        return user;
    }

    /// <summary>
    /// Moves each value with one use into that use. A load moves only if it passes nothing that may write.
    /// </summary>
    private static void Inline(Schedule schedule)
    {
        int nextWrite = schedule.End.Position = schedule.Statements.Count;
        for (int i = schedule.Statements.Count - 1; i >= 0; i--)
        {
            Tree tree = schedule.Statements[i];
            Tree? user = tree is { Uses: 1, NeedsLocal: false } ? tree.User : null;
            while (user is { Block: null })
            {
                user = user.User;
            }

            tree.IsInlined = user?.Block == schedule.Block
                && (tree.Node.IsFloating || (tree.Node.Op is Op.Load or Op.Read && user.Position <= nextWrite));
            tree.Position = tree.IsInlined ? user!.Position : i;
            nextWrite = tree.Node.Op is Op.Store or Op.Write or Op.CallHelper or Op.CallGuest ? i : nextWrite;
        }

        schedule.Statements.RemoveAll(tree => tree.IsInlined);
    }

    private void Fill(Schedule schedule)
    {
        Block block = schedule.Block;
        foreach (Node phi in block.Phis)
        {
            if (_liveness.IsLive(phi))
            {
                schedule.Phis.Add(Record(new Tree(phi, []), block));
            }
        }

        ExitTrees? exit = null;
        foreach (Node statement in block.Statements)
        {
            if (_liveness.IsLive(statement))
            {
                Tree[] inputs = statement.Op == Op.Guard ? [Test(statement.A, block)] : UseInputs(statement, block);
                Tree tree = Link(new Tree(statement, inputs));
                if (statement is Guard guard)
                {
                    tree.Exit = exit = ReferenceEquals(exit?.Snapshot, guard.Exit) ? exit : Leave(guard.Exit, block);
                }

                schedule.Statements.Add(Record(tree, block));
            }
        }

        ComputeNextIteration(block);
        Finish(schedule.End, block);
    }

    /// <summary>
    /// Computes what a loop carries before its branch, so that nothing is left to do on the way back.
    /// </summary>
    private void ComputeNextIteration(Block block)
    {
        foreach (Block arm in block.Successors)
        {
            if (block.Terminator == Terminator.Branch && arm.Successors is [var header] && header.Index <= block.Index
                && arm.Statements.TrueForAll(other => other.Op is Op.Check or Op.Guard or Op.Write))
            {
                PhiInputs(arm, block);
            }
        }
    }

    private void Finish(Tree end, Block block)
    {
        end.Block = block;
        end.Inputs = block.Terminator switch
        {
            Terminator.Jump => PhiInputs(block, block),
            Terminator.Branch => [Test(block.Operand!, block)],
            Terminator.Switch => [Use(block.Operand!, block)],
            _ => [],
        };
        end.Exit = block.Terminator == Terminator.Exit ? Leave(block.EndState!, block) : null;
        Link(end);
        if (block.Terminator != Terminator.Branch)
        {
            // A phi's input shares the phi's local, and a switch reads its operand often.
            Array.ForEach(end.Inputs, input => input.NeedsLocal = true);
        }
    }

    private Tree[] PhiInputs(Block edge, Block place)
    {
        Block to = edge.Successors[0];
        int index = to.Predecessors.IndexOf(edge);
        List<Node> inputs = to.Phis.FindAll(_liveness.IsLive).ConvertAll(phi => phi.Inputs[index]);

        // Ahead of the branch, a division may be ahead of the test that keeps its divisor from zero.
        inputs.RemoveAll(input => place != edge && input.MayThrow);

        // Counters advance last, when nothing needs their old values any more.
        inputs.FindAll(input => input is not { Op: Op.Add, B.IsConst: true }).ForEach(input => Use(input, place));
        return [.. inputs.ConvertAll(input => Use(input, place))];
    }

    /// <summary>A condition of its own for a branch, so that RyuJIT fuses the compare with the jump.</summary>
    private Tree Test(Node node, Block block)
    {
        if (node.Op == Op.Not)
        {
            return Owned(node, [Test(node.A, block)]);
        }

        // Only one level of "or" becomes jumps. Deeper ones may share their parts, which would be repeated.
        if (node.Op == Op.Or && node.A.IsCondition && node.B.IsCondition)
        {
            return Owned(node, [Comparison(node.A, block), Comparison(node.B, block)]);
        }

        return Comparison(node, block);
    }

    private Tree Comparison(Node node, Block block) =>
        node.IsCondition ? Owned(node, UseInputs(node, block)) : Use(node, block);

    private Tree Use(Node node, Block block)
    {
        if (Available(node, block) is { } tree)
        {
            return tree;
        }

        block = OutsideLoops(node, block);
        tree = Link(new Tree(node, UseInputs(node, block)));
        _schedules[block.Index].Statements.Add(tree);
        return Record(tree, block);
    }

    private Tree[] UseInputs(Node node, Block block)
    {
        var inputs = new Tree[node.Inputs.Length];
        for (int i = 0; i < inputs.Length; i++)
        {
            inputs[i] = Use(node.Inputs[i], block);
        }

        return inputs;
    }

    /// <summary>The block ahead of the loops in which a value does not change.</summary>
    private Block OutsideLoops(Node node, Block block)
    {
        // Adding a constant is as cheap as reloading the sum, so it is not worth a register.
        bool isWorthHoisting = !node.MayThrow && node is not { Op: Op.Add, B.IsConst: true };
        while (isWorthHoisting && block.Loop is { } loop && !loop.Contains(_definitions.BlockOf(node))
            && loop.Header.Dominator!.Loop == loop.Parent)
        {
            block = loop.Header.Dominator;
        }

        return block;
    }

    private Tree? Available(Node node, Block block)
    {
        if (node.IsConst)
        {
            return Owned(node, []);
        }

        if (node is { Op: Op.Add, A.IsStackBase: true, B.IsConst: true } && Placed(node, block) is null
            && AdvanceOf(node.A) is null && Placed(node.A, block) is { } origin)
        {
            origin.NeedsLocal = true;
            return Owned(node, [origin, Owned(node.B, [])]);
        }

        // Once a counter has advanced, its old value is taken from the new one, so that the two can share a register.
        if (node.Type != IrType.F64 && AdvanceOf(node.Split(out long offset)) is { } next && next != node
            && Placed(next, block) is { } advanced)
        {
            return Owned(next, [advanced, Owned(_graph.Const(node.Type, offset - next.B.Value), [])]);
        }

        return Placed(node, block);
    }

    /// <summary>For a loop's counter, the sum that a back edge gives it.</summary>
    private static Node? AdvanceOf(Node counter)
    {
        foreach (Node input in counter is { Op: Op.Phi, Block.IsLoopHeader: true } ? counter.Inputs : [])
        {
            if (input is { Op: Op.Add, B.IsConst: true } && input.A == counter)
            {
                return input;
            }
        }

        return null;
    }

    private Tree? Placed(Node node, Block block)
    {
        Tree? tree = _placed[node.Id];
        while (tree is not null && !tree.Block!.Dominates(block))
        {
            tree = tree.Earlier;
        }

        return tree;
    }

    private Tree Record(Tree tree, Block block)
    {
        (tree.Block, tree.Earlier) = (block, _placed[tree.Node.Id]);
        return _placed[tree.Node.Id] = tree;
    }

    private ExitTrees Leave(Snapshot snapshot, Block block)
    {
        var saves = new List<Save>();
        Variable[] variables = _graph.Variables;
        for (int i = 0; i < variables.Length; i++)
        {
            if (_liveness.Unsaved(snapshot, i) is not { } value)
            {
                continue;
            }

            int offset = variables[i].Offset;
            if (value.Op == Op.Low && i + 1 < variables.Length && variables[i + 1].Offset == offset + sizeof(int)
                && snapshot.Values[i + 1] is { Op: Op.High } high && high.A == value.A && value.A.Op == Op.AsBits)
            {
                value = value.A.A;
                i++;
            }

            saves.Add(new Save(offset, Cold(value, block)));
        }

        Tree[] stores =
            Array.ConvertAll(snapshot.Stores, store => Owned(store, [Cold(store.A, block), Cold(store.B, block)]));
        return new ExitTrees(snapshot, Cold(snapshot.Pc, block), saves, stores);
    }

    /// <summary>
    /// A value that an exit computes by itself, unless that is too much work to repeat in every exit.
    /// </summary>
    private Tree Cold(Node node, Block block)
    {
        if (WorkLeft(node, block, MaxExitWork) < 0)
        {
            Use(node, block);
        }

        return InExit(node, block);
    }

    private int WorkLeft(Node node, Block block, int allowed)
    {
        if (node.IsConst || Placed(node, block) is not null)
        {
            return allowed;
        }

        allowed--;
        for (int i = 0; allowed >= 0 && i < node.Inputs.Length; i++)
        {
            allowed = WorkLeft(node.Inputs[i], block, allowed);
        }

        return allowed;
    }

    // An exit reads locals only, since it overwrites the state and the memory that a load would read.
    private Tree InExit(Node node, Block block)
    {
        if (Available(node, block) is not { } tree)
        {
            var inputs = new Tree[node.Inputs.Length];
            for (int i = 0; i < inputs.Length; i++)
            {
                inputs[i] = InExit(node.Inputs[i], block);
            }

            tree = Owned(node, inputs);
        }

        tree.NeedsLocal = true;
        return tree;
    }
}
