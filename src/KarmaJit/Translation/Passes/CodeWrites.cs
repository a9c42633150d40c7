using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Keeps every store away from the cells that regions have built in, by a stricter check, which is always sound. Unlike
/// the other passes, it is not optional.
/// <code>check p in 0..1048575; i32[p] = v   →   check p in (end of code)..1048575; i32[p] = v</code>
/// </summary>
internal static class CodeWrites
{
    public static bool Run(Graph graph)
    {
        foreach (Block block in graph.Blocks)
        {
            foreach (Access store in block.Statements.FindAll(IsComputedStore))
            {
                GuardComputed(graph, store, store.Check!);
            }
        }

        return FindConstant(graph);
    }

    /// <summary>
    /// Notes the cells among the code that are written at constant addresses. They need no check, as long as no region
    /// bakes them. It changes nothing, and so returns false.
    /// </summary>
    public static bool FindConstant(Graph graph)
    {
        HashSet<int> patched = graph.Assumptions.PatchedCells;
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements)
            {
                if (statement is Access { Op: Op.Store, A: { IsConst: true, Value: >= 0 and long first } } store
                    && !(graph.IsFloor && store.MayLandAmongCode))
                {
                    for (long cell = first; cell < Math.Min(first + store.Cells, graph.Layout.CodeEnd); cell++)
                    {
                        patched.Add((int)cell);
                    }
                }
            }
        }

        graph.Assumptions.AreRefuted |= patched.Count > 0 && graph.Assumptions.BakedCells.Overlaps(patched);
        return false;
    }

    private static bool IsComputedStore(Node statement) =>
        statement.Op == Op.Store && statement is Access { Check: not null, MayLandAmongCode: false } store
        && !store.A.IsConst && Location.Of(store).Range.Min < store.Graph.Layout.CodeEnd;

    private static void GuardComputed(Graph graph, Access store, Guard check)
    {
        if (graph.Assumptions.MayGuessAt(check.Exit))
        {
            store.Confine(new Interval(graph.Layout.CodeEnd, long.MaxValue));
            return;
        }

        List<Node> statements = store.Block!.Statements;
        for (int cell = 0; cell < store.Cells; cell++)
        {
            var unbaked = new Guard(graph, Op.CheckUnbaked, store.A + cell, check.Exit with { });
            unbaked.Block = store.Block;
            statements.Insert(statements.IndexOf(check) + 1, unbaked);
        }
    }
}
