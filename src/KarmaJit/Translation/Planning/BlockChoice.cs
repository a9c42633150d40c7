namespace KarmaJit.Translation.Planning;

/// <summary>
/// Chooses the blocks of its entry's own procedure that a region holds: whole loops, as far as the budget goes.
/// </summary>
internal static class BlockChoice
{
    public static List<GuestBlock> From(GuestBlock entry, int budget, bool isFunction, Predicate<GuestBlock> admits)
    {
        bool isPiece = entry.Procedure!.Size > budget && !(entry.Heads?.Size <= budget);
        budget = isPiece ? Math.Min(budget, Policy.MaxPiece) : budget;

        // A function is taken whole even if it starts with a loop, or its way out would need a region too.
        GuestLoop? only = isFunction ? null : entry.Heads;
        List<GuestBlock> chosen = [];
        List<GuestBlock> frontier = [entry];
        var seen = new HashSet<GuestBlock> { entry };
        var begun = new HashSet<GuestBlock>();
        while (frontier.Count > 0)
        {
            GuestBlock block = TakeNext(frontier);
            if (block == entry || (Fits(block) && admits(block)))
            {
                chosen.Add(block);
                budget -= block.Size + (isPiece && block.Heads is not null ? Policy.CostOfLoop : 0);
                block.Loops.ForEach(loop => begun.Add(loop.Header));
                frontier.AddRange(block.Successors.FindAll(seen.Add));
            }
        }

        return chosen;

        // A loop around the entry, or one that would be cut, is left to a region that starts at its header.
        bool Fits(GuestBlock block) =>
            block.Size <= budget
            && (only is null || block.Loops.Contains(only))
            && (block.Heads is not { } loop
                || (!entry.Loops.Contains(loop) && (loop.Size <= budget || begun.Contains(block))));
    }

    /// <summary>
    /// The deepest block, so that a loop is finished before anything after it; among equals, the first.
    /// </summary>
    private static GuestBlock TakeNext(List<GuestBlock> frontier)
    {
        GuestBlock best = frontier[0];
        foreach (GuestBlock block in frontier)
        {
            int deeper = block.Loops.Count - best.Loops.Count;
            best = deeper > 0 || (deeper == 0 && block.Start < best.Start) ? block : best;
        }

        frontier.Remove(best);
        return best;
    }
}
