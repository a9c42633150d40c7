using System.Diagnostics.CodeAnalysis;

namespace KarmaJit.Runtime.Execution;

/// <summary>
/// The regions that one machine may run, kept true to its memory: a store that changes a cell retires every region that
/// has the cell built in, and no later region may build it in again.
/// </summary>
internal sealed unsafe class CodeMap(Machine machine)
{
    /// <summary>The mark of a cell that some region has built in.</summary>
    public const byte Baked = 1;

    /// <summary>The mark of a cell that the guest changes, which compiled code reads afresh each time.</summary>
    public const byte Patchable = 2;

    private readonly List<Region> _regions = [];
    private RegionCode? _absent;

    /// <summary>
    /// The entry of an address that has no region. Calling it hands the address back, for the dispatcher.
    /// </summary>
    public RegionCode Absent => _absent ??= HandBack;

    /// <summary>The method for each address.</summary>
    public RegionCode[] Entries => machine.Entries;

    /// <summary>How many regions have been retired because the guest changed their code.</summary>
    public int Retired { get; private set; }

    private byte* Marks => machine.Memory + machine.Layout.MarksOffset;

    public bool IsInstalled(uint entry) => entry < machine.Entries.Length && (object)machine.Entries[entry] != _absent;

    public bool IsPatchable(uint cell) => Marks[cell] == Patchable;

    public uint ValueOf(uint cell) =>
        machine.Layout.CellShift == 0 ? machine.Memory[cell] : ((uint*)machine.Memory)[cell];

    /// <summary>Copies the cells from an address on, as far as memory goes, and whether each is patchable.</summary>
    public void Copy(uint first, uint[] values, bool[] isPatchable)
    {
        for (uint i = 0; i < values.Length && first + i < machine.Layout.Cells; i++)
        {
            values[i] = ValueOf(first + i);
            isPatchable[i] = IsPatchable(first + i);
        }
    }

    /// <summary>Whether what a region takes for granted holds for this machine.</summary>
    public bool Fits(Region region)
    {
        for (int i = 0; i < region.BakedCells.Length; i++)
        {
            uint cell = region.BakedCells[i];
            if (IsPatchable(cell) || ValueOf(cell) != region.BakedValues[i])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Makes a region the code for its entry, if it fits.</summary>
    public bool TryInstall(Region region)
    {
        if (!Fits(region))
        {
            return false;
        }

        foreach (uint cell in region.PatchedCells)
        {
            MakePatchable(cell);
        }

        foreach (uint cell in region.BakedCells)
        {
            Marks[cell] = Baked;
        }

        _regions.Add(region);
        foreach (uint entry in region.FloorEntries ?? [region.Entry])
        {
            Enter(entry, region.Code);
        }

        return true;
    }

    /// <summary>
    /// Stops entering the region at an address. It stays watched, since a call from it may still be under way.
    /// </summary>
    public void Uninstall(uint entry) => machine.Entries[entry] = Absent;

    /// <summary>Retires every region, so that another source can take over. None may be running.</summary>
    public void RetireAll()
    {
        _regions.Clear();
        machine.Entries = [];
    }

    public void BeforeStore(uint address, int cells, ulong value)
    {
        int bits = 8 << machine.Layout.CellShift;
        for (uint cell = address; cell < address + cells && cell < machine.Layout.CodeEnd; cell++, value >>= bits)
        {
            if (!IsPatchable(cell) && ValueOf(cell) != (value & (ulong.MaxValue >> (64 - bits))))
            {
                MakePatchable(cell);
            }
        }
    }

    [HotPath]
    [SuppressMessage("Performance", "CA1822", Justification = "A delegate to a static method shuffles its arguments.")]
    private long HandBack(Machine unused, byte* memory, uint address) => address;

    private void Enter(uint entry, RegionCode code)
    {
        if (entry >= machine.Entries.Length)
        {
            var entries = new RegionCode[Math.Max(entry + 1024, machine.Layout.CodeSize)];

            // Array.Fill would be the largest method that a small compiled program has to compile at its start.
            entries[0] = Absent;
            for (int filled = 1; filled < entries.Length; filled *= 2)
            {
                Array.Copy(entries, 0, entries, filled, Math.Min(filled, entries.Length - filled));
            }

            Array.Copy(machine.Entries, entries, machine.Entries.Length);
            machine.Entries = entries;
        }

        machine.Entries[entry] = code;
        machine.HandOverAt(entry);
    }

    private void Retire(Region region)
    {
        foreach (uint entry in region.FloorEntries ?? [region.Entry])
        {
            if (IsInstalled(entry) && (object)machine.Entries[entry] == region.Code)
            {
                Uninstall(entry);
            }
        }

        Retired++;
    }

    private void MakePatchable(uint cell)
    {
        if (Marks[cell] == Baked)
        {
            for (int i = _regions.Count - 1; i >= 0; i--)
            {
                if (_regions[i].Bakes(cell))
                {
                    Retire(_regions[i]);
                    _regions.RemoveAt(i);
                }
            }
        }

        Marks[cell] = Patchable;
    }
}
