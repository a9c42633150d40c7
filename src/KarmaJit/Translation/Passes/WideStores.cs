using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Fuses the stores of a value's two halves, where nothing between them can notice that the first comes later.
/// <code>i32[p] = low(w); i32[p + 1] = high(w)   →   i64[p] = w</code>
/// </summary>
internal static class WideStores
{
    // How many statements may stand between the two.
    private const int MaxDistance = 6;

    public static bool Run(Graph graph)
    {
        bool changed = false;
        foreach (Block block in graph.Blocks)
        {
            for (int i = 0; i < block.Statements.Count; i++)
            {
                if (block.Statements[i] is Access { Op: Op.Store, Width: IrType.I32 } first
                    && TryFuse(graph, block, i, first))
                {
                    block.Statements.RemoveAt(i--);
                    changed = true;
                }
            }
        }

        return changed;
    }

    private static bool TryFuse(Graph graph, Block block, int index, Access first)
    {
        var location = Location.Of(first);
        for (int i = index + 1; i < Math.Min(block.Statements.Count, index + MaxDistance); i++)
        {
            if (block.Statements[i] is not Access second)
            {
                return false;
            }

            var other = Location.Of(second);
            if (other.MayOverlap(location))
            {
                return false;
            }

            (Access low, Access high) = location.IsFollowedBy(other) ? (first, second) : (second, first);
            bool areNeighbours = location.IsFollowedBy(other) || other.IsFollowedBy(location);
            if (second.Op == Op.Store && areNeighbours && Whole(low, high) is { } value)
            {
                block.Statements[i] = new Access(graph, value.Type, low.Area.Union(high.Area), low.A, value)
                {
                    Block = block,
                    Site = second.Site,
                    Sequence = second.Sequence,
                };
                return true;
            }
        }

        return false;
    }

    private static Node? Whole(Access low, Access high)
    {
        if (low.B is { Op: Op.Low, A: var whole } && high.B.Op == Op.High && high.B.A == whole)
        {
            return whole.Op == Op.AsBits ? whole.A : whole;
        }

        // What one instruction stores as a pair is likely to be loaded as one, which would stall on two stores.
        return low.Site == high.Site && !low.IsStack ? low.B.With(Op.Pack, high.B) : null;
    }
}
