using System.Text;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Guests;

/// <summary>
/// A one-file program for a byte-addressed machine as it is being assembled: its bytes, its labels, and the 16-bit uses
/// of them.
/// </summary>
internal sealed class ByteAssembly(SourceFile file, uint memoryBytes)
{
    private readonly byte[] _memory = new byte[memoryBytes];
    private readonly int[] _lineOf = new int[memoryBytes];
    private readonly byte[] _startsItem = new byte[memoryBytes];
    private readonly Dictionary<string, Mention> _labels = [];
    private readonly List<Mention> _uses = [];
    private bool _hasOverflowed;

    public DiagnosticBag Diagnostics { get; } = new();

    /// <summary>Where the next byte goes.</summary>
    public uint Here { get; set; }

    /// <summary>The lowest address written, once there is one.</summary>
    public uint Lowest { get; private set; } = uint.MaxValue;

    /// <summary>The address after the highest one written.</summary>
    public uint End { get; private set; }

    public uint? AddressOf(string label) => _labels.GetValueOrDefault(label)?.Address;

    /// <summary>Takes the labels that start a line, and gives them the current address.</summary>
    public void DefineLabels(LineScanner line)
    {
        while (line.TryTakeLabel() is { } name)
        {
            Define(name);
        }
    }

    /// <summary>Adds an instruction or a piece of data.</summary>
    public void Emit(Token source, ReadOnlySpan<byte> bytes)
    {
        if (Here + bytes.Length > memoryBytes)
        {
            Overflow(source);
        }
        else if (!bytes.IsEmpty)
        {
            Place(source, bytes);
        }
    }

    /// <summary>Has <see cref="Finish"/> put a label's address into the last two bytes emitted.</summary>
    public void EndWithAddressOf(Token label) => _uses.Add(new Mention(label, Here - sizeof(ushort)));

    /// <summary>Changes a byte that has been emitted.</summary>
    public void Patch(uint address, byte value)
    {
        if (address < memoryBytes)
        {
            _memory[address] = value;
        }
    }

    /// <summary>
    /// Resolves the labels, and makes a program of the bytes from <see cref="Lowest"/> to <see cref="End"/>.
    /// </summary>
    /// <exception cref="DiagnosticException">There were errors.</exception>
    public LoadedProgram Finish(Guest guest, Func<byte[], GuestImage> imageOf)
    {
        _uses.ForEach(Resolve);
        Diagnostic[] warnings = Diagnostics.Finish();
        byte[] bytes = End == 0 ? [] : _memory.AsSpan((int)Lowest, (int)(End - Lowest)).ToArray();
        return new LoadedProgram(guest, imageOf(bytes)) { Map = Map(), Sources = [file], Warnings = warnings };
    }

    private void Define(Token name)
    {
        if (char.IsDigit(name.Span[0]) || !Ascii.IsValid(name.Span))
        {
            Diagnostics.Error(
                name,
                $"{name.Quoted} cannot be a label",
                "use Latin letters, digits and '_', and do not start with a digit");
        }

        if (!_labels.TryAdd(name.Text, new Mention(name, Here)))
        {
            Diagnostics.Error(
                name, $"the label {name.Quoted} is already defined, on line {_labels[name.Text].Name.Line}");
        }
    }

    private void Place(Token source, ReadOnlySpan<byte> bytes)
    {
        int overwritten = 0;
        Lowest = Math.Min(Lowest, Here);
        for (int i = 0; i < bytes.Length; i++, Here++)
        {
            overwritten = Math.Max(overwritten, _lineOf[Here]);
            _memory[Here] = bytes[i];
            _lineOf[Here] = source.Line;
            _startsItem[Here] = (byte)(i == 0 ? 1 : 0);
        }

        End = Math.Max(End, Here);
        if (overwritten != 0)
        {
            Diagnostics.Warning(source, $"this overwrites what line {overwritten} put at the same address");
        }
    }

    // Every later line would overflow too, so only the first is reported.
    private void Overflow(Token source)
    {
        if (!_hasOverflowed)
        {
            Diagnostics.Error(
                source,
                $"the program does not fit: this passes the end of the machine's {memoryBytes} bytes of memory");
        }

        _hasOverflowed = true;
    }

    private void Resolve(Mention use)
    {
        if (AddressOf(use.Name.Text) is not { } address)
        {
            Diagnostics.Error(use.Name, $"there is no label {use.Name.Quoted}", Hint.Respell(use.Name, _labels.Keys));
        }
        else if (address > ushort.MaxValue)
        {
            Diagnostics.Error(use.Name, $"the label {use.Name.Quoted} lies past the end of memory");
        }
        else
        {
            PatchOwn(use.Address, (byte)address);
            PatchOwn(use.Address + 1, (byte)(address >> 8));
        }

        // A later line may have been assembled over the use.
        void PatchOwn(uint at, byte value)
        {
            if (at < memoryBytes && _lineOf[at] == use.Name.Line)
            {
                _memory[at] = value;
            }
        }
    }

    private SourceMap Map()
    {
        List<Mention> definitions = [.. _labels.Values];
        definitions.Sort((a, b) => a.Address != b.Address ? a.Address.CompareTo(b.Address) : a.Name.Line - b.Name.Line);
        var labels = new SourceLabel[definitions.Count];
        for (int i = 0; i < labels.Length; i++)
        {
            labels[i] = new SourceLabel(definitions[i].Name.Text, definitions[i].Address);
        }

        int count = 0;
        var lines = new SourceLine[_startsItem.AsSpan().Count((byte)1)];
        for (uint address = Lowest; address < End; address++)
        {
            if (_startsItem[address] != 0)
            {
                lines[count++] = new SourceLine(address, File: 0, _lineOf[address]);
            }
        }

        return new SourceMap([Path.GetFileName(file.Path)], labels, lines);
    }

    /// <summary>
    /// A label's definition and the address that it names, or its use and the address of the operand.
    /// </summary>
    private sealed record Mention(Token Name, uint Address);
}
