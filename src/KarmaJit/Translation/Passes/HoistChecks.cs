using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Moves guards to the edges that enter a loop's header. An invariant one then runs once. The others no longer need the
/// state at the header, so the loop stops carrying flags and scratch registers that only an exit would read.
/// </summary>
internal sealed class HoistChecks(Graph graph, bool cautious)
{
    // Each edge gets its own copy of a guard, and of the guard's exit.
    private const int MaxEdges = 3;
    private const int MaxRotated = 3;

    private readonly Homes _homes = new(graph);

    public static void Run(Graph graph, bool cautious)
    {
        var pass = new HoistChecks(graph, cautious);

        // Inner loops first, so that what leaves one can go on to leave the next.
        for (int i = graph.Blocks.Count - 1; i >= 0; i--)
        {
            Block block = graph.Blocks[i];
            if (block.Loop is { } loop && loop.Header.Predecessors.TrueForAll(edge => edge.Departure is not null))
            {
                block.Statements.RemoveAll(statement => IsMovable(statement) && pass.TryHoist((Guard)statement, loop));
                if (block.IsLoopHeader)
                {
                    pass.Rotate(block);
                }
            }
        }
    }

    private static bool IsMovable(Node statement) =>
        statement is Guard { Op: Op.Guard or Op.Check, A.MayThrow: false } guard && (guard.Exit.Flags & Runtime.Execution.RegionExit.Missed) != 0;

    private bool TryHoist(Guard guard, Loop loop)
    {
        // A guard that the loop may never reach could fail for good; but a stack pointer is seldom wild.
        List<Block> edges = loop.Header.Predecessors;
        bool isLikely = guard.IsStack || guard.Block == loop.Header
            || (!cautious && edges.TrueForAll(edge => !loop.Contains(edge) || guard.Block!.Dominates(edge)));
        if (!isLikely || loop.Contains(_homes.Of(guard.A)))
        {
            return false;
        }

        edges.FindAll(edge => !loop.Contains(edge)).ForEach(edge => CopyTo(edge, guard, guard.A));
        return true;
    }

    private void Rotate(Block header)
    {
        // If even one guard has to stay, it keeps the header's state alive, and moving the others gains nothing.
        List<Node> guards = header.Statements.FindAll(statement => statement is Guard);
        if (header.Predecessors.Count > MaxEdges || guards.Count > MaxRotated
            || !guards.TrueForAll(guard => IsMovable(guard) && _homes.OnEdge(guard.A, header, 0) is not null))
        {
            return;
        }

        for (int edge = 0; edge < header.Predecessors.Count; edge++)
        {
            guards.ForEach(guard => CopyTo(header.Predecessors[edge], (Guard)guard, _homes.OnEdge(guard.A, header, edge)!));
        }

        header.Statements.RemoveAll(guards.Contains);
    }

    private void CopyTo(Block edge, Guard guard, Node input) =>
        edge.Append(new Guard(graph, guard.Op, input, edge.Departure! with { })
        {
            Allowed = guard.Allowed,
            IsStack = guard.IsStack,
            Site = guard.Site,
        });
}
