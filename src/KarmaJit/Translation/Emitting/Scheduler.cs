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
    private readonly Homes _homes;
    private readonly List<Schedule> _schedules;
    private readonly Dictionary<Node, List<Tree>> _placed = [];

    private Scheduler(Graph graph)
    {
        _graph = graph;
        _liveness = new Liveness(graph);
        _homes = new Homes(graph);
        _schedules = graph.Blocks.ConvertAll(block => new Schedule(block));
    }

    /// <summary>The blocks, in the graph's order.</summary>
    public static List<Schedule> Run(Graph graph)
    {
        var scheduler = new Scheduler(graph);
        scheduler._schedules.ForEach(scheduler.Fill);
        scheduler._schedules.ForEach(Inline);
        return scheduler._schedules;
    }

    private static bool IsCondition(Node node) =>
        node.Op is Op.Equal or Op.Less or Op.LessSigned or Op.Not or Op.EqualDouble or Op.LessDouble or Op.LessOrEqualDouble;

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

    /// <summary>Moves each value with one use into that use. A load moves only if it passes nothing that may write.</summary>
    private static void Inline(Schedule schedule)
    {
        int nextWrite = schedule.End.Position = schedule.Statements.Count;
        for (int i = schedule.Statements.Count - 1; i >= 0; i--)
        {
            Tree tree = schedule.Statements[i];
            Tree? user = tree.Uses == 1 ? tree.User : null;
            while (user is { Block: null })
            {
                user = user.User;
            }

            tree.IsInlined = user?.Block == schedule.Block
                && (tree.Node.IsFloating || (tree.Node.Op is Op.Load or Op.Read && user.Position <= nextWrite));
            tree.Position = tree.IsInlined ? user!.Position : i;
            nextWrite = tree.Node.Op is Op.Store or Op.CallHelper or Op.CallGuest ? i : nextWrite;
        }

        schedule.Statements.RemoveAll(tree => tree.IsInlined);
    }

    private void Fill(Schedule schedule)
    {
        Block block = schedule.Block;
        schedule.Phis.AddRange(block.Phis.FindAll(_liveness.IsLive).ConvertAll(phi => Record(new Tree(phi, []), block)));
        foreach (Node statement in block.Statements.FindAll(_liveness.IsLive))
        {
            Tree[] inputs = statement.Op == Op.Guard ? [Test(statement.A, block)] : Array.ConvertAll(statement.Inputs, input => Use(input, block));
            Tree tree = Link(new Tree(statement, inputs));
            tree.Exit = statement is Guard guard ? Leave(guard.Exit, block) : null;
            schedule.Statements.Add(Record(tree, block));
        }

        // What the next iteration needs is computed before the branch, so that nothing is left to do on the way back.
        foreach (Block arm in block.Terminator == Terminator.Branch ? block.Successors : [])
        {
            if (arm is { Terminator: Terminator.Jump, Successors: [var header] } && header.Index <= block.Index
                && arm.Statements.TrueForAll(other => other.Op is Op.Check or Op.Guard))
            {
                PhiInputs(arm, block);
            }
        }

        Tree end = schedule.End;
        end.Block = block;
        end.Inputs = block.Terminator == Terminator.Jump ? PhiInputs(block, block) : block.Operand is { } operand ? [Test(operand, block)] : [];
        end.Exit = block.Terminator == Terminator.Exit ? Leave(block.Departure!, block) : null;
        Link(end);
        if (block.Terminator != Terminator.Branch)
        {
            // A phi's input shares the phi's local, and a switch reads its operand more than once.
            Link(end);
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
    private Tree Test(Node node, Block block) => IsCondition(node)
        ? Owned(node, Array.ConvertAll(node.Inputs, input => node.Op == Op.Not ? Test(input, block) : Use(input, block)))
        : Use(node, block);

    private Tree Use(Node node, Block block)
    {
        if (Available(node, block) is { } tree)
        {
            return tree;
        }

        // Adding a constant is as cheap as reloading the sum, so it is not worth a register.
        while (!node.MayThrow && node is not { Op: Op.Add, B.IsConst: true } && block.Loop is { } loop
            && !loop.Contains(_homes.Of(node)) && loop.Header.Dominator!.Loop == loop.Parent)
        {
            block = loop.Header.Dominator;
        }

        tree = Link(new Tree(node, Array.ConvertAll(node.Inputs, input => Use(input, block))));
        _schedules[block.Index].Statements.Add(tree);
        return Record(tree, block);
    }

    private Tree? Available(Node node, Block block)
    {
        if (node.IsConst)
        {
            return Owned(node, []);
        }

        // Once a counter has advanced, its old value is taken from the new one, so that the two can share a register.
        if (node.Split(out long offset) is { Op: Op.Phi, Block.IsLoopHeader: true } phi
            && Array.Find(phi.Inputs, input => input is { Op: Op.Add, B.IsConst: true } && input.A == phi) is { } next
            && next != node && Placed(next, block) is { } advanced && node.Type != IrType.F64)
        {
            return Owned(next, [advanced, Owned(_graph.Const(node.Type, offset - next.B.Value), [])]);
        }

        return Placed(node, block);
    }

    private Tree? Placed(Node node, Block block) =>
        _placed.TryGetValue(node, out List<Tree>? trees) ? trees.FindLast(tree => tree.Block!.Dominates(block)) : null;

    private Tree Record(Tree tree, Block block)
    {
        tree.Block = block;
        (_placed.TryGetValue(tree.Node, out List<Tree>? trees) ? trees : _placed[tree.Node] = []).Add(tree);
        return tree;
    }

    private Departure Leave(Snapshot snapshot, Block block)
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

        Tree[] stores = Array.ConvertAll(snapshot.Stores, store => Owned(store, [Cold(store.A, block), Cold(store.B, block)]));
        return new Departure(Cold(snapshot.Pc, block), snapshot.Flags, saves, stores);
    }

    private Tree Cold(Node node, Block block)
    {
        int budget = MaxExitWork;
        if (!Fits(node))
        {
            Use(node, block);
        }

        return Compute(node);

        bool Fits(Node part) => part.IsConst || Placed(part, block) is not null || (--budget >= 0 && Array.TrueForAll(part.Inputs, Fits));

        // An exit reads locals only, since it overwrites the state and the memory that a load would read.
        Tree Compute(Node part)
        {
            Tree tree = Available(part, block) ?? Owned(part, Array.ConvertAll(part.Inputs, Compute));
            tree.Uses += 2;
            return tree;
        }
    }
}
