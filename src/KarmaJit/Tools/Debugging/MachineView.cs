using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>The debugger's displays of a stopped machine, as lines of text.</summary>
internal sealed class MachineView(Debuggee debuggee)
{
    private const int ListedAround = 5;

    private Machine Machine => debuggee.Machine;

    private SourceMap? Map => debuggee.Program.Map;

    private uint Here => debuggee.Here;

    public static string Number(ulong value, int bytes) =>
        $"{Values.Hexadecimal(value, bytes)}  {Values.Decimal(value, bytes)}";

    public string Place(uint address) => EndingText.ClosePlace(Machine.Image, Map, address);

    /// <summary>The next instruction with its operands' values, and its source line.</summary>
    public IEnumerable<string> Position()
    {
        string next = Machine.NamedInstructionAt(Here, Map) is { } instruction
            ? $"{instruction}    {Machine.OperandsAt(Here)}"
            : "no instruction";
        return [$"{Place(Here)}: {next}".TrimEnd(), .. TextAt(Here)];
    }

    /// <summary>The selected frame, and its source line.</summary>
    public IEnumerable<string> Frame() =>
        [FrameLine(debuggee.Frame, debuggee.FramePlace), .. TextAt(debuggee.FramePlace)];

    /// <summary>What stopped the machine, and where it is or how it ended.</summary>
    public IEnumerable<string> Report(Arrival arrival) =>
    [
        .. Causes(arrival),
        .. arrival.Hits.Select(breakpoint => $"Breakpoint {breakpoint.Number}"),
        .. arrival.WasInterrupted ? ["Interrupted"] : Array.Empty<string>(),
        .. Machine.Ending switch
        {
            null => Position(),
            { Kind: EndingKind.Exited or EndingKind.OutputClosed } ending =>
                [$"The program ended with status {ending.Status} after {debuggee.Timeline.Now} steps."],
            _ => EndingText.Of(Machine, Map).TrimEnd('\n').Split('\n'),
        },
    ];

    /// <summary>What a stop's place does not show: the end of the history, and changed values.</summary>
    public IEnumerable<string> Causes(Arrival arrival)
    {
        if (arrival.IsOutOfHistory)
        {
            yield return debuggee.Timeline.Now == 0
                ? "This is the start of the program."
                : $"The history goes back no further than this, step {debuggee.Timeline.Now}.";
        }

        foreach ((Watchpoint watchpoint, ulong before) in arrival.Changes)
        {
            int bytes = debuggee.BytesOf(watchpoint.Slot);
            bool isAddress = watchpoint.Slot.Storage == Storage.Counter
                || (watchpoint.Slot.Storage == Storage.Register && Machine.HoldsAddress((int)watchpoint.Slot.Index));
            string was = Machine.Show(before, bytes, isAddress);
            string now = Machine.Show(watchpoint.Value, bytes, isAddress);
            yield return arrival.IsBackwards
                ? $"{watchpoint}: the next instruction changes it from {now} to {was}"
                : $"{watchpoint}: changed from {was} to {now} at {Place(arrival.Crossed)}";
        }
    }

    /// <summary>The source around an address.</summary>
    /// <param name="file">The file that the user named, if any. It may be the assembly of a compiled source.</param>
    public IEnumerable<string> Listing(uint address, int? file)
    {
        if (LineAt(address, file) is not { } centre)
        {
            throw new CommandException($"no source line stands for {Place(address)}");
        }

        int count = debuggee.Texts.LinesOf(centre.File).Length;
        if (centre.Line > count)
        {
            throw new CommandException(
                $"there is no line {centre.Line} to read in '{debuggee.Texts.PathOf(centre.File)}'",
                "'disassemble' shows the instructions");
        }

        int first = Math.Max(1, centre.Line - ListedAround);
        int last = Math.Min(count, centre.Line + ListedAround);
        int current = LineAt(debuggee.FramePlace, centre.File) is { } here && here.File == centre.File ? here.Line : 0;
        return Enumerable.Range(first, last - first + 1)
            .Select(line => SourceLine(centre.File, line, line == current ? '>' : ' '));
    }

    /// <summary>The instructions around an address, under the lines that they were compiled from.</summary>
    public IEnumerable<string> Instructions(uint address)
    {
        // Where instructions differ in length, only the map knows where the others start.
        IEnumerable<uint> starts = Map?.Lines.Select(line => line.Address) ?? [];
        uint[] near =
        [
            .. starts.Where(start => start < address).TakeLast(ListedAround),
            address,
            .. starts.Where(start => start > address).Take(ListedAround),
        ];
        SourceLine? shown = null;
        foreach (uint each in near.Where(each => each == address || debuggee.Inspector.IsCode(Machine, each)))
        {
            if (Map?.OriginAt(each) is { } origin && origin != shown)
            {
                shown = origin;
                yield return $"{Map.Files[origin.File]}:{origin.Line}  "
                    + DiagnosticText.Shown(debuggee.Texts.TextOf(origin.File, origin.Line) ?? "").Trim();
            }

            string label = Map?.LabelAt(each) is { } found ? found.Name + ": " : "";
            yield return $"{(each == debuggee.FramePlace ? '>' : ' ')} {Machine.Image.FormatAddress(each)}  "
                + label + Machine.NamedInstructionAt(each, Map);
        }
    }

    public IEnumerable<string> Registers()
    {
        for (uint i = 0; i < Machine.RegisterCount; i++)
        {
            yield return $"r{i,-5} {Number(debuggee.Read(new Slot(Storage.Register, i)), Machine.RegisterBytes)}";
        }

        yield return $"pc     {Place(debuggee.FramePlace)}";
        if (debuggee.Frame == 0)
        {
            yield return $"flags  {debuggee.Inspector.DescribeFlags(Machine.Flags)}";
        }
    }

    /// <param name="notation">Null for hexadecimal, decimal and any character. A double takes several cells.</param>
    public IEnumerable<string> Memory(uint address, long count, Notation? notation)
    {
        var slot = new Slot(Storage.Cell, address);
        slot = notation == Notation.Double ? debuggee.Widen(slot) : slot;
        for (; count > 0 && debuggee.Has(slot); count--, slot = slot with { Index = slot.Index + (uint)slot.Count })
        {
            yield return Cell(slot, notation);
        }
    }

    public IEnumerable<string> Stack(long cells)
    {
        HashSet<long> returns = debuggee.ReturnCells();
        return debuggee.Stack().Take((int)Math.Min(cells, int.MaxValue))
            .Select(cell => Cell(new Slot(Storage.Cell, cell), notation: null)
                + (returns.Contains(cell) ? "  " + ReturnTo(Machine.Code.ValueOf(cell)) : ""))
            .DefaultIfEmpty("The stack is empty.");
    }

    public string ReturnTo(uint address) => $"return to {EndingText.Place(Machine.Image, Map, address)}";

    public IEnumerable<string> Backtrace(long limit)
    {
        uint[] places = [.. debuggee.Frames];
        for (int i = 0; i < places.Length && i < limit; i++)
        {
            yield return FrameLine(i, places[i]);
        }

        if (places.Length > limit)
        {
            yield return $"and {places.Length - limit} more";
        }
    }

    private string Cell(Slot slot, Notation? notation)
    {
        (ulong value, int bytes) = (debuggee.Read(slot), debuggee.BytesOf(slot));
        string shown = notation is { } one
            ? Values.Show(value, bytes, one)
            : Number(value, bytes) + (value is >= ' ' and <= '~' ? $" '{(char)value}'" : "");

        // Where the code lives outside memory, labels name none of its cells.
        string label = Machine.Layout.CodeEnd > 0 && Map?.NameOf(slot.Index) is { } name ? $"  ({name})" : "";
        return $"{Machine.Image.FormatAddress(slot.Index)}: {shown}{label}";
    }

    private string FrameLine(int index, uint place) => $"#{index,-2} {EndingText.Place(Machine.Image, Map, place)}";

    private SourceLine? LineAt(uint address, int? file) =>
        Map?.LineAt(address) is { } line && line.File == file ? line : Map?.ShownLineAt(address);

    private string[] TextAt(uint address) =>
        Map?.ShownLineAt(address) is { } line && debuggee.Texts.TextOf(line.File, line.Line) is not null
            ? [SourceLine(line.File, line.Line, ' ')]
            : [];

    private string SourceLine(int file, int line, char mark) =>
        $"{mark}{line,4} | {DiagnosticText.Shown(debuggee.Texts.TextOf(file, line)!)}".TrimEnd();
}
