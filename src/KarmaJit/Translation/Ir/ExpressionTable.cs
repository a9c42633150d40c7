namespace KarmaJit.Translation.Ir;

/// <summary>
/// A graph's expressions, found by their parts. Most of what a front end asks for exists already, and a framework set
/// would need a node made just to look for it.
/// </summary>
internal sealed class ExpressionTable
{
    private Node?[] _slots = new Node?[512];
    private int _count;

    public Node? FindConstant(IrType type, long bits)
    {
        int slot = SlotOf(bits);
        while (_slots[slot] is { } node && !(node.Value == bits && node.IsConst && node.Type == type))
        {
            slot = After(slot);
        }

        return _slots[slot];
    }

    public Node? Find(Op op, Node a, Node? b, Node? c)
    {
        int slot = SlotOf(KeyOf(op, a, c ?? b ?? a));
        while (_slots[slot] is { } node
            && !(node.Op == op && node.A == a && (b is null || node.B == b) && (c is null || node.C == c)))
        {
            slot = After(slot);
        }

        return _slots[slot];
    }

    public Node Add(Node node)
    {
        if (++_count > _slots.Length / 2)
        {
            Node?[] old = _slots;
            _slots = new Node?[4 * old.Length];
            foreach (Node? known in old)
            {
                if (known is not null)
                {
                    Insert(known);
                }
            }
        }

        Insert(node);
        return node;
    }

    private static long KeyOf(Op op, Node first, Node last) => ((long)first.Id << 32) ^ ((long)last.Id << 8) ^ (long)op;

    private void Insert(Node node)
    {
        int slot = SlotOf(node.IsConst ? node.Value : KeyOf(node.Op, node.A, node.Inputs[^1]));
        while (_slots[slot] is not null)
        {
            slot = After(slot);
        }

        _slots[slot] = node;
    }

    // Fibonacci hashing: the high bits of the product depend on every bit of the key.
    private int SlotOf(long key) => (int)(((((ulong)key * 0x9e37_79b9_7f4a_7c15) >> 32) * (ulong)_slots.Length) >> 32);

    private int After(int slot) => (slot + 1) & (_slots.Length - 1);
}
