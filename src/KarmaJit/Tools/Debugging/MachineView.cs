using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>The debugger's displays of a stopped machine, as lines of text.</summary>
internal sealed class MachineView(Machine machine, LoadedProgram program)
{
    private const int ListedAround = 5;

    private uint Here => machine.Ending?.Address ?? machine.Pc;

    public string Place(uint address) => EndingText.Place(machine.Image, program.Map, address);

    /// <summary>The next instruction with its operands' values, and its source line.</summary>
    public IEnumerable<string> Position()
    {
        string? instruction = machine.InstructionAt(Here);
        yield return $"{Place(Here)}: {(instruction is null ? "no instruction" : $"{instruction}    {machine.OperandsAt(Here)}")}".TrimEnd();
        if (program.Map?.LineAt(Here) is { } line)
        {
            yield return SourceLine(line.File, line.Line, ' ');
        }
    }

    /// <summary>The source around an address.</summary>
    public IEnumerable<string> Listing(uint? address)
    {
        if (program.Map?.LineAt(address ?? Here) is not { } centre)
        {
            throw new CommandException($"no source line stands for {Place(address ?? Here)}");
        }

        int first = Math.Max(1, centre.Line - ListedAround);
        int last = Math.Min(program.Sources[centre.File].Lines.Length, centre.Line + ListedAround);
        int current = program.Map.LineAt(Here) is { } here && here.File == centre.File ? here.Line : 0;
        return Enumerable.Range(first, last - first + 1).Select(line => SourceLine(centre.File, line, line == current ? '>' : ' '));
    }

    public IEnumerable<string> Registers()
    {
        for (int i = 0; i < machine.RegisterCount; i++)
        {
            yield return $"r{i,-5} {Number(machine.GetRegister(i), machine.RegisterBytes)}";
        }

        yield return $"pc     {Place(Here)}";
        yield return $"flags  {program.Guest.Inspector.DescribeFlags(machine.Flags)}";
    }

    public IEnumerable<string> Memory(uint address, long cells)
    {
        for (uint cell = address; cell < machine.Layout.Cells && cell - address < cells; cell++)
        {
            yield return Cell(cell);
        }
    }

    public IEnumerable<string> Stack(long cells) =>
        program.Guest.Inspector.Stack(machine).Take((int)Math.Min(cells, int.MaxValue)).Select(Cell).DefaultIfEmpty("The stack is empty.");

    public IEnumerable<string> Backtrace(long limit)
    {
        uint[] places = [Here, .. machine.Backtrace()];
        for (int i = 0; i < places.Length && i < limit; i++)
        {
            yield return $"#{i,-2} {Place(places[i])}";
        }

        if (places.Length > limit)
        {
            yield return $"and {places.Length - limit} more";
        }
    }

    public static string Number(ulong value, int bytes) => $"{Values.Hexadecimal(value, bytes)}  {Values.Decimal(value, bytes)}";

    private string Cell(uint address)
    {
        uint value = machine.Code.ValueOf(address);
        string character = value is >= ' ' and <= '~' ? $" '{(char)value}'" : "";

        // Where the code lives outside memory, labels name none of its cells.
        string label = machine.Layout.CodeEnd > 0 && program.Map?.LabelBefore(address) is { } near && near.Address == address ? $"  ({near.Name})" : "";
        return $"{machine.Image.FormatAddress(address)}: {Number(value, machine.CellBytes())}{character}{label}";
    }

    private string SourceLine(int file, int line, char mark) => $"{mark}{line,4} | {DiagnosticText.Shown(program.Sources[file].Lines[line - 1])}".TrimEnd();
}
