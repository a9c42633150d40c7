using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>Finds the cycles whose blocks only test and jump.</summary>
/// <remarks>
/// RyuJIT follows a constant through such blocks at compile time, and never finishes if the tests lead it round a
/// cycle, even one that the guest would not take. A block that does anything else stops it.
/// </remarks>
internal static class IdleLoops
{
    /// <summary>Marks, by index, at least one block of every idle cycle that holds a test.</summary>
    public static bool[] Headers(Graph graph, Predicate<Block> isIdle)
    {
        bool[] seen = new bool[graph.Blocks.Count];
        bool[] onPath = new bool[seen.Length];
        bool[] headers = new bool[seen.Length];
        foreach (Block block in graph.Blocks)
        {
            if (block.Terminator == Terminator.Branch)
            {
                Visit(block);
            }
        }

        return headers;

        void Visit(Block block)
        {
            headers[block.Index] |= onPath[block.Index];
            if (!seen[block.Index] && isIdle(block))
            {
                seen[block.Index] = onPath[block.Index] = true;
                block.Successors.ForEach(Visit);
                onPath[block.Index] = false;
            }
        }
    }
}
