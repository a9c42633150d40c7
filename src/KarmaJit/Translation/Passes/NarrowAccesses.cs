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

    // How many statements may stand between the load of a cell and the store that changes a byte of it.
    private const int MaxDistance = 16;

    private static Interval Byte => new(0, byte.MaxValue);

    public static bool Run(Graph graph)
    {
        if (graph.Layout.CellShift != WordShift || !graph.HasVariableShifts)
        {
            return false;
        }

        bool changed = false;
        foreach (Block block in graph.Blocks)
        {
            for (int i = 0; i < block.Statements.Count; i++)
            {
                if (block.Statements[i].Op == Op.Store && NarrowStore(block.Statements, i) is { } store)
                {
                    block.Statements[i] = store;
                    changed = true;
                }
            }
        }

        var liveness = new Liveness(graph);
        foreach (Node node in liveness.Nodes)
        {
            changed |= node.Op == Op.And && liveness.IsNeededInside(node) && NarrowLoad(node);
        }

        return changed;
    }

    private static bool NarrowLoad(Node field)
    {
        if (!field.B.IsConst || !Byte.Contains(field.B.Range)
            || field.A is not { Op: Op.Shr, A: Access { Width: IrType.I32, IsSpeculative: false } word, B: var shift }
            || ByteOf(word, shift) is not { } address)
        {
            return false;
        }

        Access load = AtByte(word, address);
        load.Range = Byte;
        word.Block!.Statements.Insert(word.Block.Statements.IndexOf(word), load);
        field.Graph.Replace(field, load & field.B);
        return true;
    }

    private static Access? NarrowStore(List<Node> statements, int index)
    {
        var store = (Access)statements[index];
        if (store is not { Width: IrType.I32, B: { Op: Op.Xor or Op.Or or Op.Add } value }
            || LoadBefore(statements, index) is not { } word)
        {
            return null;
        }

        (Node rest, Node change) = value.B.Op == Op.Shl ? (value.A, value.B) : (value.B, value.A);
        return change.Op == Op.Shl && Byte.Contains(change.A.Range) && ByteOf(store, change.B) is { } address
            && NewByte(value.Op, rest, word, change.A, change.B) is { } stored
                ? AtByte(store, address, stored)
                : null;
    }

    /// <summary>
    /// The byte at a shift in <c>rest op (field &lt;&lt; shift)</c>, if all its other bytes are a word's.
    /// </summary>
    private static Node? NewByte(Op op, Node rest, Node word, Node field, Node shift)
    {
        Node others = ~word.Graph.Const(byte.MaxValue).With(Op.Shl, shift);
        if (rest == (word & others) || rest == (others & word))
        {
            return field;
        }

        if (op != Op.Xor || rest != word)
        {
            return null;
        }

        // The old byte cancels out of a field that is its difference from the new one.
        Node old = word.With(Op.Shr, shift);
        Node difference = field.Op == Op.And && field.B.Is(byte.MaxValue) ? field.A : field;
        return difference == old ? word.Graph.Const(0)
            : difference.Op == Op.Xor && difference.A == old ? difference.B
            : difference.Op == Op.Xor && difference.B == old ? difference.A
            : old ^ field;
    }

    /// <summary>A load of the cell that a store writes, since which nothing has been written.</summary>
    private static Access? LoadBefore(List<Node> statements, int index)
    {
        var store = (Access)statements[index];
        for (int i = index - 1; i >= Math.Max(0, index - MaxDistance); i--)
        {
            if (statements[i].Op == Op.Store || statements[i].IsBarrier)
            {
                return null;
            }

            if (statements[i] is Access { Width: IrType.I32 } load && load.A == store.A
                && load.Displacement == store.Displacement)
            {
                return load;
            }
        }

        return null;
    }

    /// <summary>The byte address whose cell an access touches, and whose place in that cell a shift selects.</summary>
    private static Node? ByteOf(Access word, Node shift) =>
        word.A is { Op: Op.Widen, A: { Op: Op.Shr, A: var address } cell } && cell.B.Is(WordShift)
        && shift == (address & 3) << 3
            ? address.Apply(Op.Widen)
            : null;

    private static Access AtByte(Access word, params Node[] inputs) => new(word.Graph, IrType.U8, word.Area, inputs)
    {
        Block = word.Block,
        Site = word.Site,
        Sequence = word.Sequence,
        Displacement = word.Displacement,
        CountsBytes = true,
    };
}
