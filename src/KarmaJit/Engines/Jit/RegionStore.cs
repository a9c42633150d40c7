using KarmaJit.Runtime.Execution;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// The regions that a program keeps for later runs. Past its bounds it drops those that were used least recently; a
/// machine that has installed one keeps it. One thread at a time may use it.
/// </summary>
internal sealed class RegionStore
{
    private readonly Dictionary<int, List<JitRegion>> _byEntry = [];
    private readonly List<JitRegion> _all = [];
    private long _bytes;
    private long _uses;

    public int Count => _all.Count;

    /// <summary>The newest region at an address that suits.</summary>
    public JitRegion? Find(uint entry, Predicate<JitRegion> suits)
    {
        JitRegion? found = _byEntry.TryGetValue((int)entry, out List<JitRegion>? known) ? known.FindLast(suits) : null;
        found?.LastUse = ++_uses;
        return found;
    }

    /// <param name="region">The region.</param>
    /// <param name="maxBytes">The most IL to keep, this region's included.</param>
    public void Add(JitRegion region, long maxBytes)
    {
        if (_byEntry.TryGetValue((int)region.Entry, out List<JitRegion>? rivals)
            && rivals.Count == Tiering.MaxCachedPerEntry)
        {
            DropStalestOf(rivals);
        }

        while (_all.Count > 0 && _bytes + region.Cost > maxBytes)
        {
            DropStalestOf(_all);
        }

        if (!_byEntry.TryGetValue((int)region.Entry, out rivals))
        {
            _byEntry[(int)region.Entry] = rivals = [];
        }

        region.LastUse = ++_uses;
        rivals.Add(region);
        _all.Add(region);
        _bytes += region.Cost;
    }

    private void DropStalestOf(List<JitRegion> regions)
    {
        JitRegion stalest = regions.MinBy(region => region.LastUse)!;
        List<JitRegion> rivals = _byEntry[(int)stalest.Entry];
        rivals.Remove(stalest);
        if (rivals.Count == 0)
        {
            _byEntry.Remove((int)stalest.Entry);
        }

        _all.Remove(stalest);
        _bytes -= stalest.Cost;
    }
}
