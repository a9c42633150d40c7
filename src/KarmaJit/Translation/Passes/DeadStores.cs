using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Delays each store until something could see it, and drops it on the paths where it is overwritten first. A guard
/// takes the delayed stores into its exit, so memory is exact whenever control leaves. Thus a loop's pushes happen
/// once, after it.
/// </summary>
internal sealed class DeadStores
{
    // Each guard gets a copy of every store that is delayed past it, and each copy keeps a value alive.
    private const int MaxDelayed = 40;
    private const int MaxCopies = 500;
    private const int MaxBlocksAhead = 40;

    private readonly Graph _graph;
    private readonly Definitions _definitions;
    private readonly Dictionary<Node, Location> _locations = [];

    // Delaying a store that is never dropped only costs registers, so a dry run first finds those that are.
    private readonly HashSet<Node> _dropped = [];
    private bool _isDryRun = true;
    private int _copies;

    private DeadStores(Graph graph) => (_graph, _definitions) = (graph, new Definitions(graph));

    public static bool Run(Graph graph)
    {
        var pass = new DeadStores(graph);
        pass.Rewrite();
        if (pass._dropped.Count == 0)
        {
            return false;
        }

        pass._isDryRun = false;
        List<List<Node>> statements = pass.Rewrite();
        graph.Blocks.ForEach(block => block.Statements = statements[block.Index]);
        return true;
    }

    private static List<Access> Take(List<Access> delayed, Predicate<Access> match)
    {
        List<Access> taken = delayed.FindAll(match);
        delayed.RemoveAll(taken.Contains);
        return taken;
    }

    private List<List<Node>> Rewrite()
    {
        List<List<Node>> statements = _graph.Blocks.ConvertAll(_ => new List<Node>());
        var delayedAtEnd = new List<Access>[statements.Count];
        foreach (Block block in _graph.Blocks)
        {
            // A store stays delayed across a join only if it is on every way in, and so never around a loop.
            List<Block> edges = block.Predecessors;
            List<Access> delayed = edges.Count == 0 || edges.Exists(from => from.Index >= block.Index)
                ? []
                : delayedAtEnd[edges[0].Index].FindAll(
                    store => edges.TrueForAll(from => delayedAtEnd[from.Index].Contains(store)));
            foreach (Block from in edges.FindAll(from => from.Index < block.Index))
            {
                Settle(delayedAtEnd[from.Index].FindAll(store => !delayed.Contains(store)), from, block,
                    statements[from.Index]);
            }

            block.Statements.ForEach(statement => Pass(statement, delayed, statements[block.Index]));
            delayedAtEnd[block.Index] = delayed;
            if (block.Terminator == Terminator.Exit)
            {
                Write(delayed, _ => true, block, statements[block.Index]);
            }
            else if (block.Successors is [var header] && header.Index <= block.Index)
            {
                Settle(delayed, block, header, statements[block.Index]);
            }
        }

        return statements;
    }

    private void Pass(Node statement, List<Access> delayed, List<Node> output)
    {
        if (statement is Access access)
        {
            Location location = LocationOf(access);
            Drop(delayed, store => access.Op == Op.Store && LocationOf(store).IsSameAs(location));
            Write(delayed, store => LocationOf(store).MayOverlap(location), statement.Block!, output);
            if (access.Op == Op.Store && delayed.Count < MaxDelayed && (_isDryRun || _dropped.Contains(access)))
            {
                delayed.Add(access);
                return;
            }
        }
        else if (statement.IsBarrier)
        {
            Write(delayed, _ => true, statement.Block!, output);
        }
        else if (statement is Guard guard && !_isDryRun)
        {
            DelayPast(guard, delayed, output);
        }

        output.Add(statement);
    }

    private void DelayPast(Guard guard, List<Access> delayed, List<Node> output)
    {
        _copies += delayed.Count;
        if (_copies > MaxCopies)
        {
            Write(delayed, _ => true, guard.Block!, output);
        }
        else
        {
            guard.Exit = guard.Exit with { Stores = [.. delayed.ConvertAll(store => Copy(store, guard.Block!))] };
        }
    }

    /// <summary>Deals with the stores that cannot be delayed across an edge.</summary>
    private void Settle(List<Access> delayed, Block from, Block to, List<Node> output)
    {
        Drop(delayed, store => IsOverwritten(LocationOf(store), to, []));
        Write(delayed, _ => true, from, output);
    }

    private bool IsOverwritten(Location location, Block block, HashSet<Block> seen)
    {
        if (!seen.Add(block))
        {
            return true;
        }

        // Where it is defined, an address takes a new value.
        if (seen.Count > MaxBlocksAhead || _definitions.BlockOf(location.Base) == block)
        {
            return false;
        }

        foreach (Node statement in block.Statements)
        {
            if (statement is Guard || statement.IsBarrier
                || (statement is Access { Op: Op.Load } load && LocationOf(load).MayOverlap(location)))
            {
                return false;
            }

            if (statement is Access store && LocationOf(store).IsSameAs(location))
            {
                return true;
            }
        }

        return block.Terminator != Terminator.Exit
            && block.Successors.TrueForAll(next => IsOverwritten(location, next, seen));
    }

    private void Drop(List<Access> delayed, Predicate<Access> isDead) =>
        Take(delayed, isDead).ForEach(store => _dropped.Add(store));

    private void Write(List<Access> delayed, Predicate<Access> isDue, Block block, List<Node> output) =>
        output.AddRange(Take(delayed, isDue).ConvertAll(store => Copy(store, block)));

    private Access Copy(Access store, Block block) => new(_graph, store.Width, store.Area, store.A, store.B)
    {
        Block = block,
        Site = store.Site,
        Sequence = store.Sequence,
        Check = store.Check,
    };

    private Location LocationOf(Access access) =>
        _locations.TryGetValue(access, out Location? known) ? known : _locations[access] = Location.Of(access);
}
