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

    public string Place(uint address) => EndingText.Place(Machine.Image, Map, address);

    /// <summary>The next instruction with its operands' values, and its source line.</summary>
    public IEnumerable<string> Position()
    {
        string next = Machine.InstructionAt(Here) is { } instruction
            ? $"{instruction}    {Machine.OperandsAt(Here)}"
            : "no instruction";
        yield return $"{Place(Here)}: {next}".TrimEnd();
        if (Map?.LineAt(Here) is { } line)
        {
            yield return SourceLine(line.File, line.Line, ' ');
        }
    }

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
            (string was, string now) = (Values.Decimal(before, bytes), Values.Decimal(watchpoint.Value, bytes));
            yield return arrival.IsBackwards
                ? $"{watchpoint}: the next instruction changes it from {now} to {was}"
                : $"{watchpoint}: changed from {was} to {now} at {Place(arrival.Crossed)}";
        }
    }

    /// <summary>The source around an address.</summary>
    public IEnumerable<string> Listing(uint? address)
    {
        if (Map?.LineAt(address ?? Here) is not { } centre)
        {
            throw new CommandException($"no source line stands for {Place(address ?? Here)}");
        }

        int first = Math.Max(1, centre.Line - ListedAround);
        int last = Math.Min(debuggee.Program.Sources[centre.File].Lines.Length, centre.Line + ListedAround);
        int current = Map.LineAt(Here) is { } here && here.File == centre.File ? here.Line : 0;
        return Enumerable.Range(first, last - first + 1)
            .Select(line => SourceLine(centre.File, line, line == current ? '>' : ' '));
    }

    public IEnumerable<string> Registers()
    {
        for (int i = 0; i < Machine.RegisterCount; i++)
        {
            yield return $"r{i,-5} {Number(Machine.GetRegister(i), Machine.RegisterBytes)}";
        }

        yield return $"pc     {Place(Here)}";
        yield return $"flags  {debuggee.Inspector.DescribeFlags(Machine.Flags)}";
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

    public IEnumerable<string> Stack(long cells) => debuggee.Inspector.Stack(Machine)
        .Take((int)Math.Min(cells, int.MaxValue))
        .Select(cell => Cell(new Slot(Storage.Cell, cell), notation: null))
        .DefaultIfEmpty("The stack is empty.");

    public IEnumerable<string> Backtrace(long limit)
    {
        uint[] places = [Here, .. Machine.Backtrace()];
        for (int i = 0; i < places.Length && i < limit; i++)
        {
            yield return $"#{i,-2} {Place(places[i])}";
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
        SourceLabel? near = Machine.Layout.CodeEnd > 0 ? Map?.LabelBefore(slot.Index) : null;
        string label = near?.Address == slot.Index ? $"  ({near.Name})" : "";
        return $"{Machine.Image.FormatAddress(slot.Index)}: {shown}{label}";
    }

    private string SourceLine(int file, int line, char mark) =>
        $"{mark}{line,4} | {DiagnosticText.Shown(debuggee.Program.Sources[file].Lines[line - 1])}".TrimEnd();
}
