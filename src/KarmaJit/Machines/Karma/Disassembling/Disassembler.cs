using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Disassembling;

/// <summary>
/// Writes an image as source. It uses the extensions only for what the plain language cannot say, and for what a map
/// tells of the source: its arrays, its reserved words and the lines that it was compiled from.
/// </summary>
internal sealed class Disassembler(KarmaImage image, SourceMap? map, bool listing, TextWriter writer)
{
    private const string Indent = "    ";

    // The width of a listing's address and word.
    private const int Margin = 17;

    private readonly Dialect _dialect = image.Dialect;
    private readonly Dictionary<int, int> _fileNumbers = [];
    private Dictionary<uint, List<string>> _labels = [];
    private bool _hasWritten;

    /// <summary>Whether some line of plain source gives exactly this word.</summary>
    public static bool CanBeWritten(Instruction instruction, Dialect dialect) => instruction.Opcode switch
    {
        Opcode.Unknown => false,
        Opcode.Syscall => dialect.HasFrames || Syntax.IsListed((Syscall)instruction.Immediate),
        _ => instruction.Info.Format != Format.J || instruction.Receiver == 0,
    };

    public void Write()
    {
        List<Item> items = new DataReader(image, map).Read();
        uint end = items is [.., var last] ? last.Start + (uint)last.Length : image.CodeSize;
        HashSet<uint> starts = [.. items.Select(item => item.Value)];
        _labels = LabelRecovery.Of(image, map, address =>
            address < image.CodeSize || starts.Contains(address) || (address == end && map?.LabelAt(end) is not null));
        WriteHead();
        for (uint address = 0; address < image.CodeSize; address++)
        {
            Write(new Item(address, address, 1, TextAt(address)));
        }

        items.ForEach(Write);
        _labels.GetValueOrDefault(end)?.ForEach(label => WriteLine(label + ":"));
        WriteLine(image.Entry > Instruction.AddressMask
            ? $"{Syntax.Entry} 0x{image.Entry:x}"
            : $"{Syntax.End} {NameOf(image.Entry)}");
    }

    private void WriteHead()
    {
        // A semicolon marks a source as early and a prc as framed; one with neither could be taken for any dialect.
        if (_dialect == Dialect.Early)
        {
            WriteLine("; Karma, early dialect");
        }
        else if (!_dialect.HasFrames)
        {
            WriteLine("# Karma, classic dialect");
        }
        else if (!Enumerable.Range(0, (int)image.CodeSize).Any(address => TextAt((uint)address) is ['p', 'r', 'c', ..]))
        {
            WriteLine($"{Syntax.Dialect} {_dialect}");
        }

        if (image.Stack != KarmaImage.DefaultStack)
        {
            WriteLine($"{Syntax.Stack} 0x{image.Stack:x}");
        }

        foreach (int file in (map?.Origins ?? []).Select(origin => origin.File).Distinct())
        {
            _fileNumbers[file] = _fileNumbers.Count + 1;
            string name = map!.Files[file].Replace("\"", "\\\"", StringComparison.Ordinal);
            WriteLine($"{Syntax.File} {_fileNumbers[file]} \"{name}\"");
        }
    }

    private string TextAt(uint address) => _dialect.Decode(image.Words[address]) switch
    {
        var i when !CanBeWritten(i, _dialect) || map?.DatumAround(address) is not null =>
            $"{Syntax.CodeWord} 0x{i.Word:x8}",
        var i => i.ToString(NameOf),
    };

    private string NameOf(uint address) =>
        _labels.TryGetValue(address, out List<string>? names) ? names[^1]
        : map?.DatumAround(address) is { } datum && _labels.ContainsKey(datum.Address)
            && Syntax.RegisterNamed(datum.Name) < 0 ? $"{datum.Name}+{address - datum.Address}"
        : $"0x{address:x}";

    private void Write(Item item)
    {
        if (_labels.TryGetValue(item.Value, out List<string>? labels))
        {
            if (_hasWritten && (item.Start == image.CodeSize || !FallsInto(item.Start)))
            {
                writer.Write('\n');
            }

            labels.ForEach(label => WriteLine(label + ":"));
        }

        if (item.Start < image.CodeSize)
        {
            WriteOrigin(item.Start);
        }

        bool showsWords = listing && item.Start < image.Words.Length;
        WriteLine(Indent + item.Text, showsWords ? Cell(item.Start) : $"{item.Start:x5}");
        for (uint address = item.Start + 1; showsWords && address < item.Start + item.Length; address++)
        {
            writer.Write(Cell(address) + "\n");
        }
    }

    private void WriteOrigin(uint address)
    {
        SourceLine? origin = map?.OriginAt(address);
        if (origin is { } begun && begun.Address == address)
        {
            WriteLine($"{Indent}{Syntax.Location} {_fileNumbers[begun.File]} {begun.Line}");
        }
        else if (origin is null && address > 0 && map?.OriginAt(address - 1) is { } ended)
        {
            WriteLine($"{Indent}{Syntax.Location} {_fileNumbers[ended.File]} 0");
        }
    }

    private bool FallsInto(uint address) => address > 0 && (address > image.CodeSize
        || _dialect.Decode(image.Words[address - 1])
            is not ({ Opcode: Opcode.Ret } or { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit }));

    private string Cell(uint address) => $"{address:x5}  {image.Words[address]:x8}";

    private void WriteLine(string text, string margin = "")
    {
        _hasWritten = true;
        writer.Write($"{(listing ? margin.PadRight(Margin) : "")}{text}\n");
    }
}
