using System.Text;
using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>Interprets a program, and writes each instruction with what it changed on the error stream.</summary>
internal sealed class Tracer : RunObserver
{
    // A traced step takes microseconds, so the dispatcher has to look at the clock sooner than it would.
    private const int StepsBetweenChecks = 256;

    // More would be a block copy, which drowns the line.
    private const int MaxCellsShown = 8;

    // One long label should not push every line off the screen.
    private const int MaxPlaceWidth = 44;

    private readonly Machine _machine;
    private readonly SourceMap? _map;
    private readonly Inspector _inspector;
    private readonly int _counter;
    private readonly int _placeWidth;
    private readonly List<(uint Address, int Cells)> _stores = [];
    private readonly StringBuilder _line = new();
    private ulong[] _registers = [];
    private uint _flags;
    private long _context;
    private bool _yieldsAddresses;

    private Tracer(Machine machine, LoadedProgram program)
    {
        _machine = machine;
        _map = program.Map;
        _inspector = program.Guest.Inspector;
        _counter = machine.CounterRegister();
        _placeWidth = program.Map is { } map ? Math.Min(WidestPlace(map), MaxPlaceWidth) : 0;
        machine.WriteObserver = (address, cells) => _stores.Add((address, cells));
    }

    /// <summary>Runs a machine to its end. The result holds the counts of steps.</summary>
    public static Dispatcher Run(Machine machine, LoadedProgram program)
    {
        var tracer = new Tracer(machine, program);
        var dispatcher = new Dispatcher(machine, source: null, tracer);
        dispatcher.Run();
        tracer.FinishLine();
        return dispatcher;
    }

    public override long NextSampleInterval() => StepsBetweenChecks;

    public override void Interpreting(Machine machine)
    {
        FinishLine();
        uint pc = machine.Pc;
        _line.Append(machine.Image.FormatAddress(pc)).Append("  ");
        _line.Append(_map is null ? "" : Characters.Printable(_map.DescribeClosely(pc)).PadRight(_placeWidth) + " ");
        _line.Append((machine.NamedInstructionAt(pc, _map) ?? "(no instruction)").PadRight(20));
        _registers = machine.Registers();
        _flags = machine.Flags;
        _yieldsAddresses = _inspector.YieldsAddresses(machine);
        _context = _inspector.Context(machine);
        _line.Append(_context == 0 ? "" : $" (context {_context})");
    }

    public override void LeftBlock(uint start, uint end)
    {
    }

    public override void Sample(Machine machine, long steps)
    {
    }

    private static int WidestPlace(SourceMap map) =>
        map.Labels.Select(label => label.Name.Length).DefaultIfEmpty().Max()
        + map.Files.Max(file => file.Length)
        + "+99, :99".Length;

    private void FinishLine()
    {
        if (_line.Length == 0)
        {
            return;
        }

        AppendRegisters();
        foreach ((uint address, int cells) in _stores)
        {
            IEnumerable<string> values = Enumerable.Range((int)address, Math.Min(cells, MaxCellsShown))
                .Select(cell => _machine.Code.ValueOf((uint)cell))
                .Select(value => _machine.Show(value, _machine.CellBytes(), _yieldsAddresses));
            _line.Append(" [").Append(_machine.Image.FormatAddress(address)).Append("]=");
            _line.AppendJoin(',', values).Append(cells > MaxCellsShown ? ",..." : "");
        }

        Write(_line.ToString().TrimEnd() + "\n");
        _line.Clear();
        _stores.Clear();
    }

    private void AppendRegisters()
    {
        for (int i = 0; i < _registers.Length; i++)
        {
            if (i != _counter && _inspector.RegisterOf(_machine, _context, i) is { } value && value != _registers[i])
            {
                bool isAddress = _yieldsAddresses || _machine.HoldsAddress(i);
                _line.Append(" r").Append(i).Append('=');
                _line.Append(_machine.Show(value, _machine.RegisterBytes, isAddress));
            }
        }

        if (_machine.Flags != _flags)
        {
            _line.Append(" flags=").Append(_inspector.DescribeFlags(_machine.Flags));
        }
    }

    // Nothing is held back, so the trace and the guest's output stay in order, and a signal loses neither.
    private void Write(string line)
    {
        try
        {
            _machine.Console.Error.Write(Encoding.UTF8.GetBytes(line));
            _machine.Output.Flush();
        }
        catch (IOException failure)
        {
            string cause = "cannot write the trace: " + failure.Message;
            _machine.Ending ??= GuestOutput.IsClosedPipe(failure)
                ? new Ending(EndingKind.OutputClosed, ExitStatus.ClosedPipe, _machine.Pc, "the trace was closed")
                : new Ending(EndingKind.OutputFailed, ExitStatus.CannotWrite, _machine.Pc, cause);
        }
    }
}
