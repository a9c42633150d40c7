using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>Keeps every store away from the cells that regions have built in. Unlike the other passes, it is not optional.</summary>
internal static class CodeWrites
{
    /// <param name="graph">The graph.</param>
    /// <param name="cautious">Whether computed stores are likely to land among the code, and so must look at the very cell.</param>
    public static void GuardComputed(Graph graph, bool cautious)
    {
        uint codeEnd = graph.Layout.CodeEnd;
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements.ToArray())
            {
                if (statement is not Access { Op: Op.Store, Check: { } check } store || store.A.IsConst || Location.Of(store).Range.Min >= codeEnd)
                {
                    continue;
                }

                if (cautious && !check.IsStack)
                {
                    for (int cell = 0; cell < store.Cells; cell++)
                    {
                        var unbaked = new Guard(graph, Op.CheckUnbaked, store.A + cell, check.Exit with { }) { Block = block };
                        block.Statements.Insert(block.Statements.IndexOf(check) + 1, unbaked);
                    }
                }
                else
                {
                    store.Confine(new Interval(codeEnd, long.MaxValue));
                }
            }
        }
    }

    /// <summary>The cells among the code that are written at constant addresses. They need no check, as long as no region bakes them.</summary>
    public static HashSet<int> FindConstant(Graph graph)
    {
        var patched = new HashSet<int>();
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements)
            {
                if (statement is Access { Op: Op.Store, A: { IsConst: true, Value: >= 0 and long first } } store)
                {
                    for (long cell = first; cell < Math.Min(first + store.Cells, graph.Layout.CodeEnd); cell++)
                    {
                        patched.Add((int)cell);
                    }
                }
            }
        }

        return patched;
    }
}
