using KarmaJit.Ir;

namespace KarmaJit.Passes;

/// <summary>Keeps every store away from the cells that regions have built in. Unlike the other passes, it is not optional.</summary>
internal static class CodeWrites
{
    /// <param name="graph">The graph.</param>
    /// <param name="cautious">Whether computed stores are likely to land among the code, and so must look at the very cell.</param>
    /// <returns>The cells among the code that are written at constant addresses. They need no check, as long as no region bakes them.</returns>
    public static HashSet<int> Run(Graph graph, bool cautious)
    {
        uint codeEnd = graph.Layout.CodeEnd;
        var patched = new HashSet<int>();
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements.ToArray())
            {
                if (statement is not Access { Op: Op.Store, Check: { } check } store || Location.Of(store).Range.Min >= codeEnd)
                {
                    continue;
                }

                if (store.A.IsConst)
                {
                    for (long cell = Math.Max(store.A.Value, 0); cell < Math.Min(store.A.Value + store.Cells, codeEnd); cell++)
                    {
                        patched.Add((int)cell);
                    }
                }
                else if (cautious && !check.IsStack)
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

        return patched;
    }
}
