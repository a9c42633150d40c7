using System.Diagnostics;
using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Hosting;

// Which of its methods a compiled program runs, and when RyuJIT compiles them.
internal abstract unsafe partial class CompiledProgram
{
    private RegionTable _table = null!;
    private Row?[] _rows = [];
    private Precompiler? _precompiler;
    private int _compiled;

    private enum Stage
    {
        Unused,
        Queued,
        HandedOut,

        /// <summary>Its guesses have proved wrong, or RyuJIT has rejected it.</summary>
        Dropped,
    }

    public override int Threshold => 0;

    public override bool HasFloor => true;

    private bool NeedsNoCompiling => _table.IsPrecompiled || !RuntimeFeature.IsDynamicCodeCompiled;

    public override Region? Find(Machine machine, out int retryAfter)
    {
        retryAfter = Tiering.Warm;
        uint pc = machine.Pc;
        long arrivals = NeedsNoCompiling ? Tiering.Hot : machine.Profile?.ArrivalsAt(pc) ?? Tiering.Hot;
        int row = _table.RegionAt(pc);
        if (IsWaiting(row))
        {
            // A region that was queued for its loops may never see that many arrivals.
            retryAfter = _rows[row]?.Stage == Stage.Queued ? (int)Math.Min(arrivals, Tiering.Warm) : Tiering.Warm;
            return Advance(row, _compiled + _table.SizeOf(row) <= _table.EagerInstructions ? Tiering.Hot : arrivals);
        }

        // It has been taken from the machine, which may have been for no fault of its own.
        if (row >= 0 && _rows[row] is { Stage: Stage.HandedOut } used && machine.Code.Fits(used.Region))
        {
            return used.Region;
        }

        if (arrivals < Tiering.Hot)
        {
            return null;
        }

        row = pc < machine.Layout.CodeSize ? _table.SlabAround(pc) : -1;
        retryAfter = Tiering.Cold;
        return row < 0 ? null : SlabFor(machine, row);
    }

    public override Region? AfterSideExit(Machine machine, uint entry, bool hasMissed)
    {
        if (_table.RegionAt(entry) is >= 0 and int index && _rows[index] is { Stage: Stage.HandedOut } row
            && ++row.Misses % Tiering.MissesPerLook == 0)
        {
            if (Stopwatch.GetElapsedTime(row.LastLook).TotalMicroseconds < Tiering.MicrosecondsPerLook)
            {
                row.Stage = Stage.Dropped;
                machine.Code.Uninstall(entry);
            }

            row.LastLook = Stopwatch.GetTimestamp();
        }

        return null;
    }

    public override Region? Collect()
    {
        Region? ready = _precompiler?.Collect();
        if (ready is not null)
        {
            _rows[_table.RegionAt(ready.Entry)]!.Stage = Stage.HandedOut;
        }

        return ready;
    }

    protected abstract RegionCode CodeOf(int row);

    private Row RowAt(int index) => _rows[index] ??= new Row(_table.Read(index, CodeOf(index)));

    private bool IsWaiting(int row) => row >= 0 && (_rows[row]?.Stage ?? Stage.Unused) <= Stage.Queued;

    /// <summary>
    /// Takes a method as far towards running as its heat has earned, and returns it if it can run now.
    /// </summary>
    private Region? Advance(int index, long arrivals)
    {
        if (arrivals < Tiering.Warm)
        {
            return null;
        }

        Row row = RowAt(index);
        if (arrivals < Tiering.Hot)
        {
            if (row.Stage == Stage.Unused)
            {
                row.Stage = Stage.Queued;
                (_precompiler ??= new Precompiler()).Add(row.Region);
            }

            return null;
        }

        // RyuJIT compiles it at its first call, or the call waits for the other thread to finish it.
        if (row.Stage == Stage.Queued)
        {
            _precompiler!.Remove(row.Region);
        }

        if (row.Stage != Stage.HandedOut)
        {
            _compiled += _table.SizeOf(index);
            if (!_isProcess && !NeedsNoCompiling)
            {
                Precompiler.SpareShortStack(row.Region);
            }
        }

        row.Stage = Stage.HandedOut;
        return row.Region;
    }

    /// <summary>
    /// Has the regions that hold a hot address compiled. A function may be seldom called and yet do much, and an
    /// inner loop with no region of its own would then stay on the floor for every call.
    /// </summary>
    private void WarmRegionsAround(Machine machine)
    {
        uint pc = machine.Pc;
        int row = _table.RegionAtOrBefore(pc);
        for (; row >= 0 && pc - _table.EntryOf(row) <= Tiering.MaxCellsAfterEntry; row--)
        {
            uint entry = _table.EntryOf(row);
            if (IsWaiting(row) && machine.Profile?.ArrivalsAt(entry) > 0 && RowAt(row).Region.Bakes(pc))
            {
                Advance(row, Tiering.Warm);
                machine.HandOverAt(entry);
            }
        }
    }

    /// <summary>A slab with those of its entries that have nothing better, or null if there are none.</summary>
    private Region? SlabFor(Machine machine, int row)
    {
        if (!NeedsNoCompiling)
        {
            WarmRegionsAround(machine);
        }

        Region slab = Advance(row, Tiering.Hot)!;
        uint[] entries = new uint[slab.FloorEntries!.Length];
        int count = 0;
        foreach (uint entry in slab.FloorEntries)
        {
            if (!machine.Code.IsInstalled(entry) && !IsWaiting(_table.RegionAt(entry)))
            {
                entries[count++] = entry;
            }
        }

        return count == 0
            ? null
            : new Region(slab.Entry, slab.Code, slab.BakedCells, slab.BakedValues, slab.PatchedCells)
            {
                FloorEntries = entries[..count],
            };
    }

    private void ReadTable(Machine machine)
    {
        _table = new RegionTable(_data, _reader, machine);
        _rows = new Row?[_table.Rows];
    }

    private sealed class Row(Region region)
    {
        public Region Region => region;

        public Stage Stage { get; set; }

        public long Misses { get; set; }

        public long LastLook { get; set; }
    }
}
