namespace KarmaJit.Runtime.Programs;

/// <summary>A name for an address.</summary>
internal sealed record SourceLabel(string Name, uint Address);

/// <summary>
/// The line, counted from 1, that an instruction or constant came from; <c>File</c> indexes
/// <see cref="SourceMap.Files"/>.
/// </summary>
internal readonly record struct SourceLine(uint Address, int File, int Line);

/// <summary>Ties addresses to the source. Labels and lines are sorted by address.</summary>
/// <param name="files">
/// Paths relative to the main file's folder, with forward slashes, so that a map is the same on every machine.
/// </param>
/// <param name="labels">Every label.</param>
/// <param name="lines">One entry for each instruction and constant.</param>
internal sealed class SourceMap(string[] files, SourceLabel[] labels, SourceLine[] lines)
{
    public string[] Files { get; } = files;

    public SourceLabel[] Labels { get; } = labels;

    public SourceLine[] Lines { get; } = lines;

    /// <summary>The nearest label at or before an address.</summary>
    public SourceLabel? LabelBefore(uint address) =>
        LastAtOrBefore(Labels, label => label.Address, address) is >= 0 and int index ? Labels[index] : null;

    /// <summary>The line whose instruction or constant starts at an address.</summary>
    public SourceLine? LineAt(uint address) =>
        LastAtOrBefore(Lines, line => line.Address, address) is >= 0 and int index && Lines[index].Address == address
            ? Lines[index]
            : null;

    /// <summary>The last line that starts below an address.</summary>
    public SourceLine? LineBefore(uint address) =>
        address > 0 && LastAtOrBefore(Lines, line => line.Address, address - 1) is >= 0 and int index
            ? Lines[index]
            : null;

    /// <summary>An address as <c>fact+3, fact.krm:9</c>, or null where the source put nothing.</summary>
    public string? Describe(uint address)
    {
        if (LineAt(address) is not { } line)
        {
            return null;
        }

        string place = $"{Files[line.File]}:{line.Line}";
        return LabelBefore(address) switch
        {
            null => place,
            { } label when label.Address == address => $"{label.Name}, {place}",
            { } label => $"{label.Name}+{address - label.Address}, {place}",
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Files.Length);
        writer.Write(Labels.Length);
        writer.Write(Lines.Length);
        Array.ForEach(Files, writer.Write);
        foreach (SourceLabel label in Labels)
        {
            writer.Write(label.Name);
            writer.Write(label.Address);
        }

        foreach (SourceLine line in Lines)
        {
            writer.Write7BitEncodedInt((int)line.Address);
            writer.Write7BitEncodedInt(line.File);
            writer.Write7BitEncodedInt(line.Line);
        }
    }

    public static SourceMap Read(BinaryReader reader)
    {
        var map = new SourceMap(
            new string[reader.ReadInt32()], new SourceLabel[reader.ReadInt32()], new SourceLine[reader.ReadInt32()]);
        foreach (ref string file in map.Files.AsSpan())
        {
            file = reader.ReadString();
        }

        foreach (ref SourceLabel label in map.Labels.AsSpan())
        {
            label = new SourceLabel(reader.ReadString(), reader.ReadUInt32());
        }

        foreach (ref SourceLine line in map.Lines.AsSpan())
        {
            line = new SourceLine(
                (uint)reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt());
        }

        return map;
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
}
