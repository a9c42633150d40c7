using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Delays each store until something could see it, and drops it on the paths where it is overwritten first, which is
/// sound because a guard takes the delayed stores into its exit. Thus a loop's pushes happen once, after it.
/// <code>i32[p] = a; guard c else @2; i32[p] = b   →   guard c else @2 with i32[p] = a; i32[p] = b</code>
/// </summary>
internal sealed class DeadStores
{
    // Each guard gets a copy of every store that is delayed past it, and each copy keeps a value alive.
    private const int MaxDelayed = 40;
    private const int MaxCopies = 500;

    // How far to look for the store that overwrites one.
    private const int MaxBlocksAhead = 40;

    private readonly Graph _graph;
    private readonly Definitions _definitions;
    private readonly Location?[] _locations;

    // Delaying a store that is never dropped only costs registers, so a dry run first finds those that are.
    private readonly HashSet<Node> _dropped = [];
    private bool _isDryRun = true;
    private int _copies;

    private DeadStores(Graph graph) =>
        (_graph, _definitions, _locations) = (graph, new Definitions(graph), new Location?[graph.NodeCount]);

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

    private static bool IsBackEdge(Block from, Block to) => from.Index >= to.Index;

    /// <summary>A store stays delayed across a join only if it is on every way in, so never around a loop.</summary>
    private static List<Access> DelayedInto(Block block, List<Access>[] delayedAtEnd)
    {
        List<Block> edges = block.Predecessors;
        if (edges.Count == 0 || edges.Exists(from => IsBackEdge(from, block)))
        {
            return [];
        }

        List<Access> onFirst = delayedAtEnd[edges[0].Index];
        return onFirst.FindAll(store => edges.TrueForAll(from => delayedAtEnd[from.Index].Contains(store)));
    }

    /// <summary>The new statements of each block.</summary>
    private List<List<Node>> Rewrite()
    {
        List<List<Node>> outputs = _graph.Blocks.ConvertAll(_ => new List<Node>());
        var delayedAtEnd = new List<Access>[outputs.Count];
        foreach (Block block in _graph.Blocks)
        {
            List<Access> delayed = DelayedInto(block, delayedAtEnd);
            foreach (Block from in block.Predecessors)
            {
                if (!IsBackEdge(from, block))
                {
                    List<Access> stopped = delayedAtEnd[from.Index].FindAll(store => !delayed.Contains(store));
                    DropOrWrite(stopped, from, block, outputs[from.Index]);
                }
            }

            List<Node> output = outputs[block.Index];
            foreach (Node statement in block.Statements)
            {
                Visit(statement, delayed, output);
            }

            if (block.Terminator == Terminator.Exit)
            {
                WriteAll(delayed, block, output);
            }
            else if (block.Successors is [var next] && IsBackEdge(block, next))
            {
                DropOrWrite(delayed, block, next, output);
            }

            delayedAtEnd[block.Index] = delayed;
        }

        return outputs;
    }

    /// <summary>Outputs the delayed stores that a statement could see, then itself, unless it can wait.</summary>
    private void Visit(Node statement, List<Access> delayed, List<Node> output)
    {
        if (statement is Access access)
        {
            if (delayed.Count > 0)
            {
                Meet(access, delayed, output);
            }

            bool isWorthDelaying = access.Op == Op.Store && (_isDryRun || _dropped.Contains(access));
            if (isWorthDelaying && delayed.Count < MaxDelayed)
            {
                delayed.Add(access);
                return;
            }
        }
        else if (statement.IsBarrier)
        {
            WriteAll(delayed, statement.Block!, output);
        }
        else if (statement is Guard guard && !_isDryRun)
        {
            DelayPast(guard, delayed, output);
        }

        output.Add(statement);
    }

    /// <summary>Drops the delayed stores that an access overwrites, and outputs the others that it may touch.</summary>
    private void Meet(Access access, List<Access> delayed, List<Node> output)
    {
        Location location = LocationOf(access);
        int kept = 0;
        for (int i = 0; i < delayed.Count; i++)
        {
            Access store = delayed[i];
            Location stored = LocationOf(store);
            if (access.Op == Op.Store && stored.IsSameAs(location))
            {
                _dropped.Add(store);
            }
            else if (stored.MayOverlap(location))
            {
                Write(store, access.Block!, output);
            }
            else
            {
                delayed[kept++] = store;
            }
        }

        delayed.RemoveRange(kept, delayed.Count - kept);
    }

    private void DelayPast(Guard guard, List<Access> delayed, List<Node> output)
    {
        _copies += delayed.Count;
        if (_copies > MaxCopies)
        {
            WriteAll(delayed, guard.Block!, output);
        }
        else
        {
            guard.Exit = guard.Exit with { Stores = [.. delayed.ConvertAll(store => Copy(store, guard.Block!))] };
        }
    }

    /// <summary>Deals with the stores that cannot be delayed across an edge.</summary>
    private void DropOrWrite(List<Access> delayed, Block from, Block to, List<Node> output)
    {
        foreach (Access store in delayed)
        {
            if (IsOverwritten(LocationOf(store).InAnyIteration, to, []))
            {
                _dropped.Add(store);
            }
            else
            {
                Write(store, from, output);
            }
        }

        delayed.Clear();
    }

    /// <summary>Whether every path from a block's start stores to a location before anything could see it.</summary>
    private bool IsOverwritten(Location location, Block block, HashSet<Block> seen)
    {
        // A path that comes back to a block sees nothing new.
        bool isNew = seen.Add(block);
        if (!isNew)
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
            bool readsIt = statement is Access { Op: Op.Load } load && LocationOf(load).MayOverlap(location);
            if (readsIt || statement is Guard || statement.IsBarrier)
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

    private void Write(Access store, Block block, List<Node> output) =>
        output.Add(_isDryRun ? store : Copy(store, block));

    private void WriteAll(List<Access> delayed, Block block, List<Node> output)
    {
        foreach (Access store in delayed)
        {
            Write(store, block, output);
        }

        delayed.Clear();
    }

    private Access Copy(Access store, Block block) => new(_graph, store.Width, store.Area, store.A, store.B)
    {
        Block = block,
        Site = store.Site,
        Sequence = store.Sequence,
        Check = store.Check,
        IsStack = store.IsStack,
    };

    private Location LocationOf(Access access) => _locations[access.Id] ??= Location.Of(access);
}
