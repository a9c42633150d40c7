using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Gives a guard the exit of the guard before it, where nothing between them has an effect. The interpreter then
/// repeats the few instructions between, and the method has one exit for both.
/// <code>check p else @1; v = [p]; check v else @4   →   check p else @1; v = [p]; check v else @1</code>
/// </summary>
internal static class SharedExits
{
    // The earlier exit's values stay alive until the later guard.
    private const int MaxShared = 4;

    public static bool Run(Graph graph)
    {
        bool changed = false;
        foreach (Block block in graph.Blocks)
        {
            (Snapshot? open, int shared) = (null, 0);
            foreach (Node statement in block.Statements)
            {
                if (statement is Guard { Exit: { IsRetry: true, Stores.Length: 0 } } guard
                    && !graph.Assumptions.HasFailedAt(guard.Exit))
                {
                    (open, shared) = open is null || shared == MaxShared ? (guard.Exit, 1) : (open, shared + 1);
                    changed |= shared > 1;
                    guard.Exit = open!;
                }
                else if (statement.Op is not (Op.Load or Op.Read))
                {
                    open = null;
                }
            }
        }

        return changed;
    }
}
