using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// One run of a compiled program. The compiler derives a class from this that knows the regions' methods, and gives it
/// the data: the settings, the image, a table of regions sorted by entry, each region's cells, and the source map.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The reader is over static data, and holds nothing to release.")]
internal abstract unsafe class CompiledProgram(byte* data, int length) : RegionSource
{
    /// <summary>A row of the table: the entry, the number of instructions, and where the region's cells are.</summary>
    public const int RowBytes = 3 * sizeof(int);

    // RyuJIT takes about 10 µs for an instruction. A small program is compiled as it goes; once this much has been, a
    // region has to be reached often first, or a large program would spend its time compiling what runs once.
    private const int EagerInstructions = 2500;
    private const int Warm = 300;

    // Code with no region is asked about this seldom, in case its count is shared with that of an entry.
    private const int Cold = 10_000;

    private readonly BinaryReader _reader = new(new UnmanagedMemoryStream(data, length));
    private byte[] _initialCode = [];
    private bool[] _reached = [];
    private long _table;
    private int _compiled;

    public override int Threshold => 0;

    /// <summary>Runs the program as the process.</summary>
    public int Main()
    {
        using Machine machine = Start(StandardStream.OpenConsole());
        using var guard = new ProcessGuard(machine);
        return Finish(machine);
    }

    /// <summary>Runs the program on a caller's streams.</summary>
    public int Run(Stream input, Stream output, Stream error)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(error);
        using Machine machine = Start(new GuestConsole(input, output, error));
        return Finish(machine);
    }

    public Machine Start(GuestConsole console)
    {
        RunSettings settings = RunSettings.Read(_reader);
        Machine machine = Unpack(_reader.ReadBytes(_reader.ReadInt32())).Start(settings, console);
        _initialCode = machine.MemoryBytes[..(int)(machine.Layout.CodeEnd << machine.Layout.CellShift)].ToArray();
        _reached = new bool[_reader.ReadInt32()];
        _table = _reader.BaseStream.Position;
        return machine;
    }

    public override Region? Find(Machine machine, int attempt, out int retryAfter)
    {
        retryAfter = Cold;
        int row = FirstRowAt(machine.Pc);
        if (!HasEntry(row, machine.Pc))
        {
            return null;
        }

        // A cautious copy, if there is one, follows its original.
        row += attempt > 0 && HasEntry(row + 1, machine.Pc) ? 1 : 0;
        if (!_reached[row])
        {
            _reached[row] = true;
            if ((_compiled += Field(row, 1)) > EagerInstructions)
            {
                retryAfter = Warm;
                return null;
            }
        }

        _reader.BaseStream.Position = Field(row, 2);
        uint[] baked = ReadCells();
        uint[] values = new uint[baked.Length];
        for (int i = 0; i < baked.Length; i++)
        {
            values[i] = machine.Layout.CellShift == 0 ? _initialCode[baked[i]] : BitConverter.ToUInt32(_initialCode, (int)baked[i] * sizeof(uint));
        }

        return new Region(machine.Pc, CodeOf(row), baked, values, ReadCells());
    }

    protected abstract GuestImage Unpack(byte[] packed);

    protected abstract RegionCode CodeOf(int row);

    private int Finish(Machine machine)
    {
        Ending ending = new Dispatcher(machine, this).Run();
        if (EndingText.IsNeeded(machine))
        {
            Explain(machine);
        }

        return ending.Status;
    }

    private void Explain(Machine machine)
    {
        // The last word of the data says where the map is.
        _reader.BaseStream.Position = *(int*)(data + length - sizeof(int));
        machine.Console.WriteError(EndingText.Of(machine, _reader.ReadBoolean() ? SourceMap.Read(_reader) : null));
    }

    private int Field(int row, int field) => ((int*)(data + _table + (row * RowBytes)))[field];

    private bool HasEntry(int row, uint entry) => row < _reached.Length && (uint)Field(row, 0) == entry;

    private int FirstRowAt(uint entry)
    {
        int low = 0;
        for (int step = 1 << 24; step > 0; step /= 2)
        {
            low += low + step <= _reached.Length && (uint)Field(low + step - 1, 0) < entry ? step : 0;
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
}
