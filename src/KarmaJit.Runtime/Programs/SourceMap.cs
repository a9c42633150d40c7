namespace KarmaJit.Runtime.Programs;

/// <summary>A name for an address.</summary>
internal sealed record SourceLabel(string Name, uint Address)
{
    /// <summary>Whether it is of the kind that compilers make up for the places inside a function.</summary>
    public bool IsLocal => Name[0] == '.';
}

/// <summary>
/// The line, counted from 1, that an instruction or constant came from; <c>File</c> indexes
/// <see cref="SourceMap.Files"/>.
/// </summary>
internal readonly record struct SourceLine(uint Address, int File, int Line)
{
    public bool IsSameLine(SourceLine? other) => other?.File == File && other?.Line == Line;
}

/// <summary>Ties addresses to the source. Labels, lines, origins, data and functions are sorted by address.</summary>
/// <param name="files">
/// Paths relative to the main file's folder, with forward slashes, so that a map is the same on every machine. Those
/// of the assembly come before those of its origins.
/// </param>
/// <param name="labels">Every label. Of those at one address, the last is the best name for it.</param>
/// <param name="lines">One entry for each instruction and constant.</param>
internal sealed class SourceMap(string[] files, SourceLabel[] labels, SourceLine[] lines)
{
    public string[] Files { get; } = files;

    public SourceLabel[] Labels { get; } = labels;

    public SourceLine[] Lines { get; } = lines;

    /// <summary>
    /// The lines of the source that a compiler made the assembly from, or null if it names none. Each holds from its
    /// address to the next one's, and line 0 is no line.
    /// </summary>
    public SourceLine[]? Origins { get; set; }

    /// <summary>The labelled data, where the assembler knows its types and sizes.</summary>
    public Datum[] Data { get; init; } = [];

    /// <summary>The names of values, each with its value in place of an address.</summary>
    public SourceLabel[] Constants { get; init; } = [];

    /// <summary>Finds <see cref="Functions"/>, which takes longer than a run that goes well should wait.</summary>
    public Func<uint[]>? FindFunctions { private get; set; }

    /// <summary>Where functions start; empty if that is not known.</summary>
    public uint[] Functions => field ??= FindFunctions?.Invoke() ?? [];

    /// <summary>The nearest label at or before an address.</summary>
    public SourceLabel? LabelBefore(uint address) =>
        LastAtOrBefore(Labels, label => label.Address, address) is >= 0 and int index ? Labels[index] : null;

    public SourceLabel? LabelAt(uint address) =>
        LabelBefore(address) is { } label && label.Address == address ? label : null;

    /// <summary>The data that holds an address.</summary>
    public Datum? DatumAround(uint address) =>
        LastAtOrBefore(Data, datum => datum.Address, address) is >= 0 and int index
        && address - Data[index].Address < Data[index].Cells
            ? Data[index]
            : null;

    /// <summary>The start of the function that holds an address, or 0 if that is not known.</summary>
    public uint FunctionAround(uint address) =>
        LastAtOrBefore(Functions, start => start, address) is >= 0 and int index ? Functions[index] : 0;

    /// <summary>The line of assembly whose instruction or constant starts at an address.</summary>
    public SourceLine? LineAt(uint address) =>
        LastAtOrBefore(Lines, line => line.Address, address) is >= 0 and int index && Lines[index].Address == address
            ? Lines[index]
            : null;

    /// <summary>The last line of assembly that starts below an address.</summary>
    public SourceLine? LineBefore(uint address) =>
        address > 0 && LastAtOrBefore(Lines, line => line.Address, address - 1) is >= 0 and int index
            ? Lines[index]
            : null;

    /// <summary>The one of <see cref="Origins"/> that holds an address.</summary>
    public SourceLine? OriginAt(uint address) =>
        Origins is not null && LastAtOrBefore(Origins, line => line.Address, address) is >= 0 and int index
        && Origins[index].Line > 0
            ? Origins[index]
            : null;

    /// <summary>The line that users know an address by: its origin or, failing that, its assembly.</summary>
    public SourceLine? ShownLineAt(uint address) => OriginAt(address) ?? LineAt(address);

    /// <summary>An address as an operand, such as <c>sort</c> or <c>table+2</c>; null if it has no name.</summary>
    public string? NameOf(uint address) => LabelAt(address)?.Name
        ?? (DatumAround(address) is { } datum ? $"{datum.Name}+{address - datum.Address}" : null);

    /// <summary>An address in its function, as <c>fact+3, fact.krm:9</c>; null where the source put nothing.</summary>
    public string? Describe(uint address) =>
        Describe(address, DatumAround(address) is null ? FunctionLabel(address) : null);

    /// <summary>The same from the nearest label, unless a compiler made that up.</summary>
    public string? DescribeClosely(uint address) =>
        OriginAt(address) is null && LabelBefore(address) is { IsLocal: false } label
            ? Describe(address, label)
            : Describe(address);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Files.Length);
        Array.ForEach(Files, writer.Write);
        writer.Write(Labels.Length);
        foreach (SourceLabel label in Labels)
        {
            writer.Write(label.Name);
            writer.Write(label.Address);
        }

        WriteLines(writer, Lines);
        WriteLines(writer, Origins ?? []);
        writer.Write(Data.Length);
        foreach (Datum datum in Data)
        {
            writer.Write(datum.Name);
            writer.Write(datum.Address);
            writer.Write(datum.Cells);
            writer.Write((byte)datum.Kind);
        }

        writer.Write(Functions.Length);
        Array.ForEach(Functions, writer.Write);
    }

    public static SourceMap Read(BinaryReader reader)
    {
        string[] files = ReadAll(reader, reader.ReadString);
        SourceLabel[] labels = ReadAll(reader, () => new SourceLabel(reader.ReadString(), reader.ReadUInt32()));
        SourceLine[] lines = ReadLines(reader);
        SourceLine[] origins = ReadLines(reader);
        Datum[] data = ReadAll(reader, () =>
            new Datum(reader.ReadString(), reader.ReadUInt32(), reader.ReadInt32(), (DatumKind)reader.ReadByte()));
        uint[] functions = ReadAll(reader, reader.ReadUInt32);
        return new SourceMap(files, labels, lines)
        {
            Origins = origins.Length > 0 ? origins : null,
            Data = data,
            FindFunctions = () => functions,
        };
    }

    private static void WriteLines(BinaryWriter writer, SourceLine[] lines)
    {
        writer.Write(lines.Length);
        foreach (SourceLine line in lines)
        {
            writer.Write7BitEncodedInt((int)line.Address);
            writer.Write7BitEncodedInt(line.File);
            writer.Write7BitEncodedInt(line.Line);
        }
    }

    private static SourceLine[] ReadLines(BinaryReader reader) => ReadAll(reader, () =>
        new SourceLine((uint)reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt()));

    private static T[] ReadAll<T>(BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.ReadInt32()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    private static int LastAtOrBefore<T>(T[] items, Func<T, uint> addressOf, uint address)
    {
        int low = 0;
        int high = items.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = addressOf(items[middle]) <= address ? (middle + 1, high) : (low, middle);
        }

        return low - 1;
    }

    private SourceLabel? FunctionLabel(uint address) => Functions.Length > 0 ? LabelAt(FunctionAround(address)) : null;

    private string? Describe(uint address, SourceLabel? from)
    {
        if (ShownLineAt(address) is not { } line)
        {
            return null;
        }

        string place = $"{Files[line.File]}:{line.Line}";
        return (from ?? LabelBefore(address)) switch
        {
            null => place,
            { } label when label.Address == address => $"{label.Name}, {place}",
            { } label => $"{label.Name}+{address - label.Address}, {place}",
        };
    }
}
