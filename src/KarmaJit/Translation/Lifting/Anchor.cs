using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

/// <summary>
/// A value that points into a stack, with one check for all the cells at constant distances from it. Cells at constant
/// addresses have an anchor too, which is zero and needs no check.
/// </summary>
/// <param name="origin">The value.</param>
/// <param name="check">Its check, which each access makes stricter.</param>
/// <param name="zone">Where its stack is expected to stay, if that is guessed.</param>
internal sealed class Anchor(Node origin, Guard? check, Zone? zone)
{
    private readonly Dictionary<int, int> _slots = [];

    public Node Origin => origin;

    public Guard? Check => check;

    public Zone? Zone => zone;

    /// <summary>The distance of each cell that has been touched, by its slot.</summary>
    public List<int> Offsets { get; } = [];

    public Interval Window { get; private set; } = new(long.MaxValue, long.MinValue);

    public List<Access> Accesses { get; } = [];

    /// <summary>The computed accesses that are checked to lie below all its cells.</summary>
    public List<Access> Beneath { get; } = [];

    /// <summary>The addresses that its cells may have.</summary>
    public Interval Cells => check is null ? Window : zone?.Cells ?? Interval.Full(IrType.I32);

    public int SlotOf(long offset)
    {
        if (!_slots.TryGetValue((int)offset, out int slot))
        {
            _slots[(int)offset] = slot = Offsets.Count;
            Offsets.Add((int)offset);
            Window = Window.Union(new Interval(offset, offset));
        }

        return slot;
    }
}

/// <summary>
/// The cells within which a region keeps a stack. It only ever shrinks, so what it has ruled out stays so.
/// </summary>
internal sealed class Zone(GuestStack stack, uint start)
{
    public GuestStack Stack => stack;

    public long Start => start;

    public Interval Cells { get; private set; } = stack.GrowsDown ? new(0, start) : new(start, int.MaxValue);

    public void KeepAbove(long address) => Cells = Cells with { Min = Math.Max(Cells.Min, address + 1) };

    public void KeepBelow(long address) => Cells = Cells with { Max = Math.Min(Cells.Max, address - 1) };
}
