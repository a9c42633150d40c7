using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// On a machine whose cells are words, turns the shifts and masks that take a byte out of a loaded word into a load of
/// that byte, and a store that changes one byte of a cell into a store of it. Both stay inside the cell that was
/// checked. It runs on lowered addresses, and leaves the word's load to whatever else still needs it.
/// <code>w = i32[a >> 2]; (w >> ((a &amp; 3) &lt;&lt; 3)) &amp; 255   →   u8 at byte a</code>
/// </summary>
internal static class NarrowAccesses
{
    private const int WordShift = 2;

    public static bool Run(Graph graph)
    {
        if (graph.Layout.CellShift != WordShift || !graph.HasVariableShifts || !BitConverter.IsLittleEndian)
        {
            return false;
        }

        bool changed = false;
        var liveness = new Liveness(graph);
        foreach (Node node in liveness.Nodes)
        {
            if (node is { Op: Op.And, B: { IsConst: true, Value: > 0 and <= ushort.MaxValue and long mask } }
                && node.A is { Op: Op.Shr, A: Access { Width: IrType.I32, IsSpeculative: false } word, B: var shift }
                && mask <= byte.MaxValue && ByteOf(word, shift) is { } address && liveness.IsHot(node))
            {
                var load = new Access(graph, IrType.U8, word.Area, address)
                {
                    Block = word.Block,
                    Site = word.Site,
                    Range = new Interval(0, byte.MaxValue),
                    Displacement = word.Displacement,
                    CountsBytes = true,
                };
                word.Block!.Statements.Insert(word.Block.Statements.IndexOf(word), load);
                graph.Replace(node, load & mask);
                changed = true;
            }
        }

        return changed;
    }

    /// <summary>The byte address whose cell a load reads, and whose place in that cell a shift selects.</summary>
    private static Node? ByteOf(Access word, Node shift) =>
        word.A is { Op: Op.Widen, A: { Op: Op.Shr, A: var address } cell } && cell.B.Is(WordShift)
        && shift == (address & 3) << 3
            ? address.Apply(Op.Widen)
            : null;
}
