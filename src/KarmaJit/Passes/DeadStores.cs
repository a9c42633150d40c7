using KarmaJit.Ir;

namespace KarmaJit.Passes;

/// <summary>
/// Drops a store that its block overwrites before anything can read it. A guard between the two takes the store into
/// its exit, so memory is exact whenever control leaves.
/// </summary>
internal static class DeadStores
{
    // Each guard that a store passes gets a copy of it, and each copy keeps a value alive.
    private const int MaxGuardsPassed = 3;
    private const int MaxDistance = 48;

    public static void Run(Graph graph)
    {
        foreach (Block block in graph.Blocks)
        {
            List<Node> statements = block.Statements;
            block.Statements = [];
            for (int i = 0; i < statements.Count; i++)
            {
                if (statements[i] is Access { Op: Op.Store } store && GuardsBeforeOverwrite(statements, i, Location.Of(store)) is { } guards)
                {
                    foreach (Guard guard in guards)
                    {
                        guard.Exit = guard.Exit with { Stores = [.. guard.Exit.Stores, new Access(graph, store.Width, store.Area, store.A, store.B)] };
                    }
                }
                else
                {
                    block.Statements.Add(statements[i]);
                }
            }
        }
    }

    /// <summary>The guards between a store and the one that overwrites it, or null if it has to stay.</summary>
    private static List<Guard>? GuardsBeforeOverwrite(List<Node> statements, int index, Location location)
    {
        var guards = new List<Guard>();
        for (int i = index + 1; i < Math.Min(statements.Count, index + MaxDistance) && guards.Count <= MaxGuardsPassed; i++)
        {
            if (Location.IsBarrier(statements[i]))
            {
                return null;
            }

            if (statements[i] is Guard guard)
            {
                guards.Add(guard);
            }
            else if (statements[i] is Access access && Location.Of(access) is var other && other.MayOverlap(location))
            {
                return access.Op == Op.Store && other.IsSameAs(location) ? guards : null;
            }
        }

        return null;
    }
}
