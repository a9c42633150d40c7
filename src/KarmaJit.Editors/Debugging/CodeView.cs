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

    /// <summary>The first instruction at a line or after it.</summary>
    public uint AddressOf(Source? source, int line)
    {
        string key = FileNames.KeyOf(source?.Path ?? "");
        int file = isImage
            ? (source?.SourceReference > 0 ? 0 : -1)
            : Array.FindIndex(
                debuggee.Program.Sources, each => FileNames.Comparer.Equals(FileNames.KeyOf(each.Path), key));
        return file >= 0
            ? new Locations(debuggee).AddressOf(file, line + LineShift)
            : throw new CommandException("this file is no part of the program");
    }

    public (Source? Source, int? Line) LineAt(uint address)
    {
        if (Map?.LineAt(address) is not { } line)
        {
            return default;
        }

        string path = debuggee.Program.Sources[line.File].Path;
        Source source = isImage ? new(path, SourceReference: 1) : new(Path.GetFileName(path), Path.GetFullPath(path));
        return (source, line.Line - LineShift);
    }

    public object StackTrace(StackTraceArguments request)
    {
        int levels = request.Levels is > 0 and < MaxListed ? request.Levels : MaxListed;
        int start = Math.Max(request.StartFrame, 0);
        uint[] places = [.. Machine.Backtrace().Prepend(ShownPlace()).Skip(start).Take(levels + 1)];
        return new
        {
            stackFrames = places.Take(levels).Select((address, i) => Frame(start + i + 1, address)),

            // While there are more, the protocol lets the total be any number above those given.
            totalFrames = start + places.Length,
        };
    }

    public object Disassemble(DisassembleArguments request)
    {
        long first = (long)new Expressions(debuggee).Value(request.MemoryReference)();
        first += request.Offset >> Machine.Layout.CellShift;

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
        if (address != place || Machine.InstructionAt(address) is not { } instruction)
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

    private string? LabelAt(uint address) =>
        Map?.LabelBefore(address) is { } label && label.Address == address ? label.Name : null;
}
