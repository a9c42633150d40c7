using KarmaJit.Editors.Protocol;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>The program's sources, calls and instructions, as an editor asks for them.</summary>
/// <param name="isImage">Whether the one source is a disassembly, which no file holds.</param>
internal sealed class CodeView(Debuggee debuggee, Client client, bool isImage)
{
    // An editor asks for a screenful. More than this would be a mistake, or a stack that has overflowed.
    private const int MaxListed = 10_000;

    private readonly uint[] _functions = [.. debuggee.Inspector.Functions(debuggee.Program).Distinct().Order()];

    private Machine Machine => debuggee.Machine;

    private SourceMap? Map => debuggee.Program.Map;

    private int LineShift => client.LinesStartAt1 ? 0 : 1;

    public static string Reference(long address) => $"0x{address:x5}";

    public object Text() =>
        new { content = string.Join('\n', debuggee.Program.Sources.ElementAtOrDefault(0)?.Lines ?? []) };

    /// <summary>Where the code of a line starts or, if it has none, that of the next line that has.</summary>
    public uint[] AddressesOf(Source? source, int line) =>
        new Locations(debuggee).AddressesOf(FileOf(source), line + LineShift);

    /// <summary>The instruction at so many bytes from a reference.</summary>
    public long AddressOf(string reference, long offset)
    {
        // VS Code makes an offset by subtracting two of the addresses that it was shown, which count cells.
        int shift = client.ClientID == "vscode" ? 0 : Machine.Layout.CellShift;
        return (long)new Expressions(debuggee).Value(reference)() + (offset >> shift);
    }

    /// <param name="within">The file that the user named, if any. It may be the assembly of a compiled source.</param>
    public (Source? Source, int? Line) LineAt(uint address, Source? within = null)
    {
        SourceLine? assembly = Map?.LineAt(address);
        if ((within is not null && assembly?.File == FileOf(within) ? assembly : Map?.ShownLineAt(address))
            is not { } line)
        {
            return default;
        }

        string path = debuggee.Texts.PathOf(line.File);
        Source source = isImage ? new(path, SourceReference: 1) : new(Path.GetFileName(path), client.NameOf(path));
        return (source, line.Line - LineShift);
    }

    public object StackTrace(StackTraceArguments request)
    {
        int levels = request.Levels is > 0 and < MaxListed ? request.Levels : MaxListed;
        int start = Math.Max(request.StartFrame, 0);
        uint[] places = [.. debuggee.Frames.Skip(1).Prepend(ShownPlace()).Skip(start).Take(levels + 1)];
        return new
        {
            stackFrames = places.Take(levels).Select((address, i) => Frame(start + i + 1, address)),

            // While there are more, the protocol lets the total be any number above those given.
            totalFrames = start + places.Length,
        };
    }

    public object Disassemble(DisassembleArguments request)
    {
        long first = AddressOf(request.MemoryReference, request.Offset);

        // Where instructions differ in length, only the source knows where the earlier ones start.
        SourceLine[]? lines = Machine.Layout is { CellShift: 0, CodeEnd: > 0 } ? Map?.Lines : null;
        long index = request.InstructionOffset + (lines?.Count(line => line.Address < first) ?? first);
        return new
        {
            instructions = Enumerable.Range(0, Math.Clamp(request.InstructionCount, 0, MaxListed))
                .Select(i => index + i)
                .Select(i => Instruction(lines is null ? i : i >= 0 && i < lines.Length ? lines[i].Address : -1)),
        };
    }

    private int FileOf(Source? source)
    {
        string key = FileNames.KeyOf(client.PathOf(source?.Path ?? ""));
        int file = isImage ? (source?.SourceReference > 0 ? 0 : -1) : Enumerable.Range(0, Map!.Files.Length)
            .FirstOrDefault(each => FileNames.Comparer.Equals(FileNames.KeyOf(debuggee.Texts.PathOf(each)), key), -1);
        return file >= 0 ? file : throw new CommandException("this file is no part of the program");
    }

    // A guest that ran off its code faults where there is no line, and the one to look at is the last that it ran.
    private uint ShownPlace() => Machine.Ending is null
        ? debuggee.Here
        : debuggee.Timeline.Trail().Prepend(debuggee.Here).FirstOrDefault(
            address => Map?.LineAt(address) is not null && debuggee.Inspector.IsCode(Machine, address), debuggee.Here);

    private object Frame(int id, uint address)
    {
        (Source? source, int? line) = LineAt(address);
        int found = Array.BinarySearch(_functions, address);
        uint start = _functions.ElementAtOrDefault(found >= 0 ? found : ~found - 1);
        return new
        {
            id,
            name = (source is null ? null : LabelAt(start)) ?? Machine.Image.FormatAddress(address),
            source,
            line = line ?? 0,
            column = source is not null && client.ColumnsStartAt1 ? 1 : 0,
            instructionPointerReference = Reference(address),
        };
    }

    private object Instruction(long place)
    {
        uint address = (uint)place;
        if (address != place || Machine.NamedInstructionAt(address, Map) is not { } instruction)
        {
            return new { address = "-1", instruction = "", presentationHint = "invalid" };
        }

        (Source? location, int? line) = LineAt(address);
        return new
        {
            address = Reference(address),
            instructionBytes = Machine.Layout.CellShift > 0 ? $"{Machine.Code.ValueOf(address):x8}" : null,
            instruction,
            symbol = LabelAt(address),
            location,
            line,
        };
    }

    private string? LabelAt(uint address) => Map?.LabelAt(address)?.Name;
}
