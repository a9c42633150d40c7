using System.Numerics;
using System.Reflection.Emit;

namespace KarmaJit.Translation.Emitting;

/// <summary>Writes a jump on a guest address.</summary>
/// <param name="il">The method.</param>
/// <param name="trees">Its expressions.</param>
/// <param name="value">The address, which has a local.</param>
/// <param name="cases">The addresses that are expected, in ascending order.</param>
/// <param name="labels">Where each of them goes, and then where any other does.</param>
internal sealed class SwitchEmitter(IlMethod il, TreeEmitter trees, Tree value, uint[] cases, List<int> labels)
{
    // A few compares predict better than one indirect jump, and a table is worth it only if it is not mostly holes.
    private const int MaxComparedCases = 5;
    private const int MaxTableSlotsPerCase = 8;

    // Among so many multipliers there is one that leaves few cases sharing a slot.
    private const int MultipliersTried = 64;

    private int Otherwise => labels[^1];

    public void Emit()
    {
        if (cases.Length <= MaxComparedCases)
        {
            for (int i = 0; i < cases.Length; i++)
            {
                Compare(i);
            }

            il.Branch(OpCodes.Br, Otherwise);
        }
        else if ((long)cases[^1] - cases[0] < (long)MaxTableSlotsPerCase * cases.Length)
        {
            EmitTable();
        }
        else
        {
            EmitHashedTable();
        }
    }

    private void Compare(int index)
    {
        trees.Push(value);
        il.Load((int)cases[index]);
        il.Branch(OpCodes.Beq, labels[index]);
    }

    private void EmitTable()
    {
        int[] table = new int[cases[^1] - cases[0] + 1];
        for (int slot = 0, i = 0; slot < table.Length; slot++)
        {
            table[slot] = cases[i] == cases[0] + slot ? labels[i++] : Otherwise;
        }

        trees.Push(value);
        il.Load((int)cases[0]);
        il.Emit(OpCodes.Sub);
        il.Switch(table);
        il.Branch(OpCodes.Br, Otherwise);
    }

    // The cases of a compiled switch lie far apart. A search among them would mispredict at every level, where a hash
    // makes one indirect jump, and then a compare that always succeeds.
    private void EmitHashedTable()
    {
        int bits = BitOperations.Log2((uint)cases.Length) + 2;
        uint multiplier = BestMultiplier(bits);
        int[] table = new int[1 << bits];
        var slots = new List<int>?[table.Length];
        for (int i = 0; i < cases.Length; i++)
        {
            (slots[(cases[i] * multiplier) >> (32 - bits)] ??= []).Add(i);
        }

        for (int slot = 0; slot < table.Length; slot++)
        {
            table[slot] = slots[slot] is null ? Otherwise : il.NewLabel();
        }

        trees.Push(value);
        il.Load((int)multiplier);
        il.Emit(OpCodes.Mul);
        il.Load(32 - bits);
        il.Emit(OpCodes.Shr_Un);
        il.Switch(table);
        il.Branch(OpCodes.Br, Otherwise);
        for (int slot = 0; slot < table.Length; slot++)
        {
            if (slots[slot] is { } sharers)
            {
                il.MarkLabel(table[slot]);
                sharers.ForEach(Compare);
                il.Branch(OpCodes.Br, Otherwise);
            }
        }
    }

    private uint BestMultiplier(int bits)
    {
        const uint Golden = 0x9e37_79b9;
        (uint best, int fewest) = (Golden, int.MaxValue);
        for (uint tried = 0, multiplier = Golden; tried < MultipliersTried && fewest > 0; tried++, multiplier *= Golden)
        {
            bool[] taken = new bool[1 << bits];
            int collisions = 0;
            foreach (uint address in cases)
            {
                ref bool isTaken = ref taken[(address * multiplier) >> (32 - bits)];
                collisions += isTaken ? 1 : 0;
                isTaken = true;
            }

            (best, fewest) = collisions < fewest ? (multiplier, collisions) : (best, fewest);
        }

        return best;
    }
}
