using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>Writes a jump on a guest address.</summary>
/// <param name="il">The method.</param>
/// <param name="trees">Its expressions.</param>
/// <param name="value">The address, which has a local.</param>
/// <param name="cases">The addresses that are expected, in ascending order.</param>
/// <param name="weights">How often each of them has been reached.</param>
/// <param name="labels">Where each of them goes, and then where any other does.</param>
internal sealed class SwitchEmitter(
    IlMethod il, TreeEmitter trees, Tree value, uint[] cases, uint[] weights, List<int> labels)
{
    // A few compares predict better than one indirect jump, and a table is worth it only if it is not mostly holes.
    private const int MaxComparedCases = 5;
    private const int MaxTableSlotsPerCase = 8;

    private static MethodInfo PopCount =>
        typeof(BitOperations).GetMethod(nameof(BitOperations.PopCount), [typeof(ulong)])!;

    private int Otherwise => labels[^1];

    public void Emit(bool isSureToMatch)
    {
        if (cases.Length <= MaxComparedCases)
        {
            for (int i = 0; i < cases.Length; i++)
            {
                Compare(i);
            }

            il.Branch(OpCodes.Br, Otherwise);
        }
        else if (isSureToMatch)
        {
            EmitRanked(0, cases.Length);
        }
        else if ((long)cases[^1] - cases[0] < (long)MaxTableSlotsPerCase * cases.Length)
        {
            EmitTable();
        }
        else
        {
            EmitSearch(0, cases.Length);
        }
    }

    /// <summary>
    /// For an address that is sure to be one of the cases. Counting those up to it in a mask gives a table
    /// with no holes, and the floor's tables would otherwise be a sixth of it.
    /// </summary>
    private void EmitRanked(int from, int to)
    {
        const int MaskBits = 64;
        ulong mask = 0;
        int end = from;
        for (; end < to && cases[end] - cases[from] < MaskBits; end++)
        {
            mask |= 1UL << (int)(cases[end] - cases[from]);
        }

        int later = il.NewLabel();
        if (end < to)
        {
            trees.Push(value);
            il.Load((int)cases[end]);
            il.Branch(OpCodes.Bge_Un, later);
        }

        il.Load(IrType.I64, (long)(mask - 1));
        il.Load((int)cases[from] + MaskBits - 1);
        trees.Push(value);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Shl);
        il.Call(PopCount);
        int[] table = new int[RyuJitWorkarounds.SafeTableSize(end - from)];
        Array.Fill(table, Otherwise);
        labels.CopyTo(from, table, 0, end - from);
        il.Switch(table);
        il.Branch(OpCodes.Br, Otherwise);
        if (end < to)
        {
            il.MarkLabel(later);
            EmitRanked(end, to);
        }
    }

    private void Compare(int index)
    {
        trees.Push(value);
        il.Load((int)cases[index]);
        il.Branch(OpCodes.Beq, labels[index]);
    }

    // The cases of a compiled switch lie too far apart for a table, so the frequent ones get the short searches.
    private void EmitSearch(int from, int to)
    {
        if (to - from == 1)
        {
            Compare(from);
            il.Branch(OpCodes.Br, Otherwise);
            return;
        }

        int middle = Middle(from, to);
        int upper = il.NewLabel();
        trees.Push(value);
        il.Load((int)cases[middle]);
        il.Branch(OpCodes.Bge_Un, upper);
        EmitSearch(from, middle);
        il.MarkLabel(upper);
        EmitSearch(middle, to);
    }

    /// <summary>The case before which to split some, so that both sides are reached about equally often.</summary>
    private int Middle(int from, int to)
    {
        (long below, long above) = (weights[from++], weights[--to]);
        while (from < to)
        {
            (below, above) = below < above ? (below + weights[from++], above) : (below, above + weights[--to]);
        }

        return to;
    }

    private void EmitTable()
    {
        int[] table = new int[RyuJitWorkarounds.SafeTableSize((int)(cases[^1] - cases[0] + 1))];
        for (int slot = 0, i = 0; slot < table.Length; slot++)
        {
            table[slot] = i < cases.Length && cases[i] == cases[0] + slot ? labels[i++] : Otherwise;
        }

        trees.Push(value);
        il.Load((int)cases[0]);
        il.Emit(OpCodes.Sub);
        il.Switch(table);
        il.Branch(OpCodes.Br, Otherwise);
    }
}
