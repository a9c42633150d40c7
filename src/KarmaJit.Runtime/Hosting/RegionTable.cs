using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// A compiled program's table of its regions and then of the slabs of its floor, each sorted by address. It is read in
/// place, since most runs need few of its rows.
/// </summary>
internal sealed unsafe class RegionTable
{
    /// <summary>
    /// A row: the entry, the number of instructions, and where the lists of its cells and entries are.
    /// </summary>
    public const int RowBytes = 3 * sizeof(int);

    private readonly BinaryReader _reader;
    private readonly int* _rows;
    private readonly byte[] _initialCode;
    private readonly int _cellShift;

    /// <param name="data">The program's data.</param>
    /// <param name="reader">A reader of that, at the table.</param>
    /// <param name="machine">The machine, before it has run.</param>
    public RegionTable(byte* data, BinaryReader reader, Machine machine)
    {
        _reader = reader;
        _cellShift = machine.Layout.CellShift;
        _initialCode = machine.MemoryBytes[..(int)(machine.Layout.CodeEnd << _cellShift)].ToArray();
        IsPrecompiled = reader.ReadBoolean();
        EagerInstructions = reader.ReadInt32();
        Regions = reader.ReadInt32();
        Rows = reader.ReadInt32();
        _rows = (int*)(data + reader.BaseStream.Position);
    }

    /// <summary>Whether the methods are machine code already.</summary>
    public bool IsPrecompiled { get; }

    /// <summary>See <see cref="Tiering.EagerInstructions"/>.</summary>
    public int EagerInstructions { get; }

    public int Regions { get; }

    public int Rows { get; }

    public uint EntryOf(int row) => (uint)Field(row, 0);

    public int SizeOf(int row) => Field(row, 1);

    /// <summary>The region that starts at an address, or -1.</summary>
    public int RegionAt(uint address) =>
        RegionAtOrBefore(address) is >= 0 and int row && EntryOf(row) == address ? row : -1;

    public int RegionAtOrBefore(uint address) => LastAtOrBefore(address, 0, Regions);

    /// <summary>The slab that an address belongs to, or -1.</summary>
    public int SlabAround(uint address) => LastAtOrBefore(address, Regions, Rows);

    public Region Read(int row, RegionCode code)
    {
        _reader.BaseStream.Position = Field(row, 2);
        uint[] baked = ReadCells();
        uint[] values = new uint[baked.Length];
        for (int i = 0; i < baked.Length; i++)
        {
            values[i] = _cellShift == 0
                ? _initialCode[baked[i]]
                : BitConverter.ToUInt32(_initialCode, (int)baked[i] * sizeof(uint));
        }

        return new Region(EntryOf(row), code, baked, values, ReadCells())
        {
            FloorEntries = row < Regions ? null : ReadCells(),
        };
    }

    private int Field(int row, int field) => _rows[(row * RowBytes / sizeof(int)) + field];

    private int LastAtOrBefore(uint address, int first, int end)
    {
        int low = first;
        while (low < end)
        {
            int middle = (low + end) / 2;
            if (EntryOf(middle) <= address)
            {
                low = middle + 1;
            }
            else
            {
                end = middle;
            }
        }

        return low > first ? low - 1 : -1;
    }

    // Cells are stored as runs, each at a distance from the end of the last.
    private uint[] ReadCells()
    {
        uint[] cells = new uint[_reader.Read7BitEncodedInt()];
        uint cell = 0;
        for (int i = 0; i < cells.Length;)
        {
            cell += (uint)_reader.Read7BitEncodedInt();
            for (int run = _reader.Read7BitEncodedInt(); run > 0; run--)
            {
                cells[i++] = cell++;
            }
        }

        return cells;
    }
}
