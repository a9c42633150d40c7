using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Moves guards to the edges that enter a loop's header, which is sound for those that only hand over to the
/// interpreter. An invariant one then runs once. The others no longer need the state at the header, so the loop stops
/// carrying flags and scratch registers that only an exit would read.
/// <code>loop { check p; check i; i += 1 }   →   check p; check i; loop { i += 1; check i }</code>
/// </summary>
internal sealed class HoistChecks(Graph graph)
{
    // Each edge gets its own copy of a guard, and of the guard's exit.
    private const int MaxEdges = 3;
    private const int MaxRotated = 3;

    private readonly Definitions _definitions = new(graph);
    private readonly HashSet<Guard> _copies = [];
    private bool _changed;

    public static bool Run(Graph graph)
    {
        var pass = new HoistChecks(graph);

        // Inner loops first, so that what leaves one can go on to leave the next.
        for (int i = graph.Blocks.Count - 1; i >= 0; i--)
        {
            Block block = graph.Blocks[i];
            if (block.Loop is { } loop && loop.Header.Predecessors.TrueForAll(MayTakeGuards))
            {
                block.Statements.RemoveAll(statement => IsMovable(statement) && pass.TryHoist((Guard)statement, loop));
                if (block.IsLoopHeader)
                {
                    pass.Rotate(block);
                }
            }
        }

        return pass._changed;
    }

    /// <summary>Whether an edge has a state to leave with, and no guard that leaves with it has kept failing.</summary>
    public static bool MayTakeGuards(Block edge) =>
        edge.EndState is { } state && !state.Pc.Graph.Assumptions.HasFailedAt(state);

    private static bool IsMovable(Node statement) =>
        statement is Guard { Op: Op.Guard or Op.Check, CanMove: true, Exit.IsRetry: true };

    private bool TryHoist(Guard guard, Loop loop)
    {
        // A guard that the loop may never reach could fail for good; but a stack pointer is seldom wild.
        List<Block> edges = loop.Header.Predecessors;
        bool isLikely = guard.IsStack || guard.Block == loop.Header
            || (!graph.Assumptions.IsCautious && edges.TrueForAll(IsEntryOrBehindGuard));
        if (!isLikely || Array.Exists(guard.Inputs, input => loop.Contains(_definitions.BlockOf(input))))
        {
            return false;
        }

        // One copy for each way in would double the copies at each loop of a nest. A copy is made only of an original.
        List<Block> entries = edges.FindAll(edge => !loop.Contains(edge));
        if (entries.Count > MaxEdges || (entries.Count > 1 && _copies.Contains(guard)))
        {
            return false;
        }

        bool multiplies = entries.Count > 1 || _copies.Contains(guard);
        foreach (Block edge in entries)
        {
            Guard copy = CopyTo(edge, guard, guard.A);
            if (multiplies)
            {
                _copies.Add(copy);
            }
        }

        return true;

        bool IsEntryOrBehindGuard(Block edge) => !loop.Contains(edge) || guard.Block!.Dominates(edge);
    }

    /// <summary>Moves a header's guards to all its edges, the back edges among them.</summary>
    private void Rotate(Block header)
    {
        // If even one guard has to stay, it keeps the header's state alive, and moving the others gains nothing.
        List<Node> guards = header.Statements.FindAll(statement => statement is Guard);
        if (header.Predecessors.Count > MaxEdges || guards.Count > MaxRotated || !guards.TrueForAll(IsMovable)
            || guards.Exists(guard =>
                ((Guard)guard).Ceiling is { } top && header.Loop!.Contains(_definitions.BlockOf(top))))
        {
            return;
        }

        var inputs = new List<Node?>();
        for (int edge = 0; edge < header.Predecessors.Count; edge++)
        {
            guards.ForEach(guard => inputs.Add(_definitions.OnEdge(guard.A, header, edge)));
        }

        if (inputs.Contains(null))
        {
            return;
        }

        for (int i = 0; i < inputs.Count; i++)
        {
            CopyTo(header.Predecessors[i / guards.Count], (Guard)guards[i % guards.Count], inputs[i]!);
        }

        // Every way in has now checked such a phi, which the facts at each of them may not be enough to show.
        foreach (Node guard in guards)
        {
            if (guard is Guard { Op: Op.Check, A.Op: Op.Phi, Allowed.IsEmpty: false } check && check.A.Block == header
                && check.A.Range.Intersect(check.Allowed) is { IsEmpty: false } range)
            {
                check.A.Range = range;
            }
        }

        header.Statements.RemoveAll(guards.Contains);
    }

    private Guard CopyTo(Block edge, Guard guard, Node input)
    {
        graph.NeedsSimplifying = _changed = true;
        return edge.Append(guard.CopyFor(input, edge.EndState!));
    }
}
