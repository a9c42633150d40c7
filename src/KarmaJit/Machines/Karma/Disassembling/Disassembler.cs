using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Disassembling;

/// <summary>
/// Writes an image as source. What the plain language cannot say is written with the directives that start with a dot.
/// </summary>
internal sealed class Disassembler(KarmaImage image, SourceMap? map, bool listing, TextWriter writer)
{
    private const string Indent = "    ";

    // The width of a listing's address and word.
    private const int Margin = 17;

    private readonly Dialect _dialect = image.Dialect;
    private Dictionary<uint, string> _labels = [];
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
        List<Item> items = ItemsAfterCode();
        HashSet<uint> starts = [.. items.Select(item => item.Value)];
        _labels = LabelRecovery.Of(image, map, address => address < image.CodeSize || starts.Contains(address));
        WriteHead();
        for (uint address = 0; address < image.CodeSize; address++)
        {
            Write(new Item(address, address, 1, TextOf(_dialect.Decode(image.Words[address]))));
        }

        items.ForEach(Write);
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
        else if (!image.Words.Take((int)image.CodeSize)
            .Select(_dialect.Decode).Any(i => i.Opcode == Opcode.Prc && CanBeWritten(i, _dialect)))
        {
            WriteLine($"{Syntax.Dialect} {_dialect}");
        }

        if (image.Stack != KarmaImage.DefaultStack)
        {
            WriteLine($"{Syntax.Stack} 0x{image.Stack:x}");
        }
    }

    private List<Item> ItemsAfterCode()
    {
        var items = new List<Item>();
        uint data = image.CodeSize + image.ConstantsSize;
        for (uint address = image.CodeSize; address < image.Words.Length; address += (uint)items[^1].Length)
        {
            items.Add(address < data
                && ConstantReader.Read(image.Words.AsSpan((int)address..(int)data), out int length) is { } text
                ? new Item(address, address + 1, length, text)
                : new Item(
                    address,
                    address,
                    1,
                    $"{(address < data ? Syntax.ConstantWord : Syntax.DataWord)} 0x{image.Words[address]:x8}"));
        }

        return items;
    }

    private string TextOf(Instruction instruction) => instruction switch
    {
        _ when !CanBeWritten(instruction, _dialect) => $"{Syntax.CodeWord} 0x{instruction.Word:x8}",
        { Info.Format: Format.RM } => $"{instruction.Info.Name} r{instruction.Receiver} {NameOf(instruction.Address)}",
        { Info.Format: Format.J, Opcode: not (Opcode.Ret or Opcode.Prc) } =>
            $"{instruction.Info.Name} {NameOf(instruction.Address)}",
        _ => instruction.ToString(),
    };

    private string NameOf(uint address) => _labels.GetValueOrDefault(address) ?? $"0x{address:x}";

    private void Write(Item item)
    {
        if (_labels.TryGetValue(item.Value, out string? label))
        {
            if (_hasWritten && (item.Start == image.CodeSize || !FallsInto(item.Start)))
            {
                writer.Write('\n');
            }

            WriteLine(label + ":");
        }

        WriteLine(Indent + item.Text, listing ? Cell(item.Start) : "");
        for (uint address = item.Start + 1; listing && address < item.Start + item.Length; address++)
        {
            writer.Write(Cell(address) + "\n");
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

    /// <summary>
    /// The words of one line. A label points at <paramref name="Value"/>, which in a typed constant is the second.
    /// </summary>
    private sealed record Item(uint Start, uint Value, int Length, string Text);
}
