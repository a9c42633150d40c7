using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// On a machine whose cells are words, turns the shifts and masks that take a byte out of a loaded word into a load of
/// that byte, which stays inside the cell that was checked. It runs on lowered addresses, and leaves the word's load to
/// whatever else still needs it.
/// <code>w = i32[a >> 2]; (w >> ((a &amp; 3) &lt;&lt; 3)) &amp; 255   →   u8 at byte a</code>
/// Stores stay whole. The exits need the word that a byte went into, and a processor cannot forward a stored byte to
/// the load of its word, so each store of a run would wait for the one before it to reach the cache.
/// </summary>
internal static class NarrowAccesses
{
    private const int WordShift = 2;

    private static Interval Byte => new(0, byte.MaxValue);

    public static bool Run(Graph graph)
    {
        if (graph.Layout.CellShift != WordShift || !graph.HasVariableShifts)
        {
            return false;
        }

        bool changed = false;
        var liveness = new Liveness(graph);
        foreach (Node node in liveness.Nodes)
        {
            changed |= node.Op == Op.And && liveness.IsNeededInside(node) && Narrow(node);
        }

        return changed;
    }

    private static bool Narrow(Node field)
    {
        if (!field.B.IsConst || !Byte.Contains(field.B.Range)
            || field.A is not { Op: Op.Shr, A: Access { Width: IrType.I32, IsSpeculative: false } word, B: var shift }
            || ByteOf(word, shift) is not { } address)
        {
            return false;
        }

        var load = new Access(word.Graph, IrType.U8, word.Area, address)
        {
            Block = word.Block,
            Site = word.Site,
            Sequence = word.Sequence,
            Displacement = word.Displacement,
            CountsBytes = true,
            Range = Byte,
        };
        word.Block!.Statements.Insert(word.Block.Statements.IndexOf(word), load);
        field.Graph.Replace(field, load & field.B);
        return true;
    }

    /// <summary>The byte address whose cell an access touches, and whose place in that cell a shift selects.</summary>
    private static Node? ByteOf(Access word, Node shift) =>
        word.A is { Op: Op.Widen, A: { Op: Op.Shr, A: var address } cell } && cell.B.Is(WordShift)
        && shift == (address & 3) << 3
            ? address.Apply(Op.Widen)
            : null;
}
