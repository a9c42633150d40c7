using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Lifting;

/// <summary>What the cells around one anchor hold at the place that is being lifted.</summary>
internal sealed class KnownCells(Anchor anchor)
{
    private Node?[] _known = [];

    // The stack addresses that were stored in cells. A callee is expected to leave them, so they outlast a call.
    private Node?[] _expected = [];

    public Anchor Anchor => anchor;

    public KnownCells Clone() =>
        new(anchor) { _known = (Node?[])_known.Clone(), _expected = (Node?[])_expected.Clone() };

    /// <summary>What a callee can be expected to leave of it.</summary>
    public KnownCells Expectations() => new(anchor) { _expected = (Node?[])_expected.Clone() };

    public Node? KnownAt(int slot) => slot < _known.Length ? _known[slot] : null;

    public Node? ExpectedAt(int slot) => slot < _expected.Length ? _expected[slot] : null;

    public void Set(int slot, Node value, bool isStackAddress)
    {
        Put(ref _known, slot, value);
        Put(ref _expected, slot, isStackAddress ? value : null);
    }

    /// <summary>Forgets the cells that a store to some addresses may have changed.</summary>
    public void Forget(Interval addresses)
    {
        if (addresses.Intersect(anchor.Cells).IsEmpty)
        {
            return;
        }

        anchor.Origin.Graph.Budget.Spend(_known.Length / 8);
        for (int slot = 0; slot < Math.Min(_known.Length, anchor.Offsets.Count); slot++)
        {
            if (anchor.Check is not null || addresses.Contains(anchor.Offsets[slot]))
            {
                _known[slot] = null;
            }
        }
    }

    /// <summary>Keeps only what another path has too.</summary>
    public void Meet(KnownCells other)
    {
        anchor.Origin.Graph.Budget.Spend(_known.Length / 8);
        for (int slot = 0; slot < _known.Length; slot++)
        {
            if (_known[slot] != other.KnownAt(slot))
            {
                _known[slot] = null;
            }
        }

        for (int slot = 0; slot < _expected.Length; slot++)
        {
            if (_expected[slot] != other.ExpectedAt(slot))
            {
                _expected[slot] = null;
            }
        }
    }

    private static void Put(ref Node?[] cells, int slot, Node? value)
    {
        if (slot >= cells.Length && value is not null)
        {
            Array.Resize(ref cells, slot + 1 + (slot / 4) + 4);
        }

        if (slot < cells.Length)
        {
            cells[slot] = value;
        }
    }
}
