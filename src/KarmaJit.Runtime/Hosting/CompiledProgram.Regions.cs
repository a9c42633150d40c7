using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

// Finding the method for a guest address.
internal abstract unsafe partial class CompiledProgram
{
    /// <summary>A row of the table: the entry, the number of instructions, and where the region's cells are.</summary>
    public const int RowBytes = 3 * sizeof(int);

    // RyuJIT takes about 10 µs for an instruction. A small program is compiled as it goes. Once this much has been, a
    // region has to get warm first, and is compiled on another thread; if it gets hot while it waits, on this one.
    private const int EagerInstructions = 2500;
    private const int Warm = 200;
    private const int Hot = 2000;

    // Code with no region is asked about this seldom, in case its count is shared with that of an entry.
    private const int Cold = 10_000;

    // The regions below an address that are searched for one that holds it.
    private const int MaxRowsAround = 64;

    private byte[] _initialCode = [];
    private byte[] _asked = [];
    private Precompiler? _precompiler;
    private long _table;
    private int _compiled;

    public override int Threshold => 0;

    public override Region? Find(Machine machine, out int retryAfter)
    {
        retryAfter = Cold;
        int row = FirstRowAt(machine.Pc);
        if (!HasEntry(row, machine.Pc))
        {
            return _compiled <= EagerInstructions ? null : FindAround(machine, row);
        }

        int asked = _asked[row];
        _asked[row] = (byte)Math.Min(asked + 1, 2);
        _compiled += asked == 0 ? Field(row, 1) : 0;
        if (_compiled <= EagerInstructions || !RuntimeFeature.IsDynamicCodeCompiled)
        {
            return Read(machine, row);
        }

        retryAfter = asked == 0 ? Warm : Hot;
        return asked == 0 ? null : Precompile(machine, row, isNew: asked == 1);
    }

    public override Region? AfterSideExit(Machine machine, uint entry, bool hasMissed)
    {
        // A cautious copy, if there is one, follows its original.
        int row = FirstRowAt(entry) + 1;
        return HasEntry(row, entry) && _asked[row] < 32 && ++_asked[row] == 32 ? Read(machine, row) : null;
    }

    public override Region? Collect() => _precompiler?.Collect();

    protected abstract RegionCode CodeOf(int row);

    // A loop with no region of its own is hot, so the regions that hold it should not have to get warm by themselves.
    private Region? FindAround(Machine machine, int nextRow)
    {
        if (machine.Profile is not { } profile || profile.ArrivalsAt(machine.Pc) < Warm)
        {
            return null;
        }

        uint function = profile.FunctionAround(machine.Pc);
        for (int row = nextRow - 1; row >= Math.Max(0, nextRow - MaxRowsAround) && EntryOf(row) >= function; row--)
        {
            if (!machine.Code.IsInstalled(EntryOf(row)) && Read(machine, row) is var region && region.Bakes(machine.Pc))
            {
                return RuntimeFeature.IsDynamicCodeCompiled ? (_precompiler ??= new()).Reclaim(region) : region;
            }
        }

        return null;
    }

    private uint EntryOf(int row) => (uint)Field(row, 0);

    private Region? Precompile(Machine machine, int row, bool isNew)
    {
        _precompiler ??= new Precompiler();
        if (isNew)
        {
            _precompiler.Add(Read(machine, row));
            return null;
        }

        return _precompiler.Reclaim(Read(machine, row));
    }

    private Region Read(Machine machine, int row)
    {
        _reader.BaseStream.Position = Field(row, 2);
        uint[] baked = ReadCells();
        uint[] values = new uint[baked.Length];
        for (int i = 0; i < baked.Length; i++)
        {
            values[i] = machine.Layout.CellShift == 0
                ? _initialCode[baked[i]]
                : BitConverter.ToUInt32(_initialCode, (int)baked[i] * sizeof(uint));
        }

        return new Region((uint)Field(row, 0), CodeOf(row), baked, values, ReadCells());
    }

    private int Field(int row, int field) => ((int*)(_data + _table + (row * RowBytes)))[field];

    private bool HasEntry(int row, uint entry) => row < _asked.Length && (uint)Field(row, 0) == entry;

    private int FirstRowAt(uint entry)
    {
        int low = 0;
        for (int step = 1 << 24; step > 0; step /= 2)
        {
            low += low + step <= _asked.Length && (uint)Field(low + step - 1, 0) < entry ? step : 0;
        }

        return low;
    }

    // Cells are stored as runs.
    private uint[] ReadCells()
    {
        uint[] cells = new uint[_reader.Read7BitEncodedInt()];
        for (int i = 0; i < cells.Length;)
        {
            uint cell = (uint)_reader.Read7BitEncodedInt();
            for (int run = _reader.Read7BitEncodedInt(); run > 0; run--)
            {
                cells[i++] = cell++;
            }
        }

        return cells;
    }

    private void ReadTable(Machine machine)
    {
        _initialCode = machine.MemoryBytes[..(int)(machine.Layout.CodeEnd << machine.Layout.CellShift)].ToArray();
        _asked = new byte[_reader.ReadInt32()];
        _table = _reader.BaseStream.Position;
    }
}
