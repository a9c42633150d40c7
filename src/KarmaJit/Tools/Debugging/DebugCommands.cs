using System.Globalization;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>The debugger's language: one table of commands, named as gdb names them.</summary>
internal sealed class DebugCommands
{
    private const int CellsShown = 8;
    private const int CallsShown = 20;

    private readonly Machine _machine;
    private readonly Action<string> _say;
    private readonly MachineView _view;
    private readonly Expressions _expressions;
    private readonly Locations _locations;
    private readonly Command[] _commands;

    public DebugCommands(Machine machine, LoadedProgram program, Action<string> say)
    {
        _machine = machine;
        _say = say;
        _view = new MachineView(machine, program);
        _expressions = new Expressions(machine, program.Map);
        _locations = new Locations(program.Map, _expressions, address => machine.InstructionAt(address) is not null);
        Debugger = new Debugger(machine, program, _view, say);
        _commands =
        [
            new("break b", "[PLACE] [if A == B]", "Stop at a label, LINE, FILE:LINE or 0xADDRESS.", Break),
            new("watch", "CELL|REGISTER", "Stop when its value changes.", Watch),
            new("delete d", "[N]", "Remove a breakpoint or watchpoint, or all.", Delete),
            new("breakpoints", "", "List the breakpoints and watchpoints.", _ => Say(Debugger.Stops.Select(stop => $"{stop}").DefaultIfEmpty("There are none."))),
            new("run r", "", "Start the program.", _ => Debugger.Run()),
            new("continue c", "", "Go on until something stops the program.", _ => Debugger.Continue(backwards: false), Repeats: true),
            new("step s stepi si", "[N]", "Execute N instructions.", count => Debugger.Step(Count(count, 1), backwards: false), Repeats: true),
            new("next n nexti ni", "[N]", "The same, with a whole call as one.", count => Debugger.Next(Count(count, 1), backwards: false), Repeats: true),
            new("finish fin", "", "Go on until this function has returned.", _ => Debugger.Finish(backwards: false), Repeats: true),
            new("reverse-continue rc", "", "Go back until something stops the program.", _ => Debugger.Continue(backwards: true), Repeats: true),
            new("reverse-step rs", "[N]", "Undo N instructions.", count => Debugger.Step(Count(count, 1), backwards: true), Repeats: true),
            new("reverse-next rn", "[N]", "The same, with a whole call as one.", count => Debugger.Next(Count(count, 1), backwards: true), Repeats: true),
            new("reverse-finish rf", "", "Go back to the call of this function.", _ => Debugger.Finish(backwards: true), Repeats: true),
            new("registers regs", "", "Show the registers and flags.", _ => Say(_view.Registers())),
            new("print p", "VALUE", "Show a value, such as r0, total or [r14+2].", text => say($"{text} = {MachineView.Number(_expressions.Value(text)(), _expressions.Bytes)}")),
            new("memory x", "CELL [N]", "Show N cells.", Memory),
            new("stack", "[N]", "Show the top N cells of the stack.", count => Say(_view.Stack(Count(count, CellsShown)))),
            new("backtrace bt where", "[N]", "Show the calls under way.", count => Say(_view.Backtrace(Count(count, CallsShown)))),
            new("list l", "[PLACE]", "Show the source.", place => Say(_view.Listing(place.Length == 0 ? null : _locations.AddressOf(place)))),
            new("help h", "", "Show this list.", _ => Say(_commands!.Select(command => command.Help))),
            new("quit q exit", "", "Leave the debugger.", _ => HasQuit = true),
        ];
    }

    public Debugger Debugger { get; }

    public bool HasQuit { get; private set; }

    public void ShowPosition() => Say(_view.Position());

    /// <returns>Whether an empty line at the prompt should repeat the command.</returns>
    /// <exception cref="CommandException">The command is wrong, or impossible now.</exception>
    public bool Execute(string line)
    {
        (string name, string arguments) = SplitFirst(line);
        Command command = name is "info" or "i" ? Info(arguments, out arguments) : Find(name);
        command.Execute(arguments.Length == 0 || command.Arguments.Length > 0 ? arguments : throw new CommandException($"'{command.Names[0]}' takes no argument"));
        return command.Repeats;
    }

    private static (string First, string Others) SplitFirst(string text) =>
        text.Split(' ', 2, StringSplitOptions.TrimEntries) is [string first, string rest] ? (first, rest) : (text, "");

    private static long Count(string text, long usual) => text.Length == 0 ? usual
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long count) && count > 0 ? count
        : throw new CommandException($"{Characters.Quote(text)} is not a number above 0");

    private Command Find(string name) => Array.Find(_commands, command => command.Names.Contains(name, StringComparer.OrdinalIgnoreCase))
        ?? throw new CommandException(
            $"there is no command {Characters.Quote(name)}",
            Characters.ExplainLookAlike(name) ?? Spelling.Suggest(name, _commands.Select(command => command.Names[0])) ?? "'help' lists the commands");

    private Command Info(string text, out string arguments)
    {
        (string topic, arguments) = SplitFirst(text);
        return Find(Array.Find(["registers", "breakpoints", "stack"], name => topic.Length > 0 && name.StartsWith(topic, StringComparison.Ordinal))
            ?? throw new CommandException("'info' takes registers, breakpoints or stack"));
    }

    private void Break(string text)
    {
        string[] parts = (" " + text).Split(" if ", 2, StringSplitOptions.TrimEntries);
        uint address = parts[0].Length == 0 ? _machine.Pc : _locations.AddressOf(parts[0]);
        Func<bool>? condition = parts.Length == 1 ? null : _expressions.Condition(parts[1]);
        _say($"{Debugger.Break(address, _view.Place(address) + (condition is null ? "" : " if " + parts[1]), condition)}");
    }

    private void Watch(string text)
    {
        if (_expressions.Register(text.TrimStart('$')) is >= 0 and int register)
        {
            _say($"{Debugger.Watch(text, () => _machine.GetRegister(register), _machine.RegisterBytes)}");
            return;
        }

        uint cell = _expressions.Cell(text is ['[', .. var inner, ']'] ? inner : text.TrimStart('*'));
        _say($"{Debugger.Watch($"{text} ({_machine.Image.FormatAddress(cell)})", () => _machine.Code.ValueOf(cell), _machine.CellBytes())}");
    }

    private void Delete(string text)
    {
        long number = Count(text, 0);
        Debugger.Delete(number == 0 || Debugger.Stops.Any(stop => stop.Number == number)
            ? stop => number == 0 || stop.Number == number
            : throw new CommandException($"there is no breakpoint or watchpoint {number}"));
    }

    private void Memory(string text)
    {
        // The count is a last word that no sign joins to the address.
        int space = text.LastIndexOf(' ');
        bool hasCount = space > 0 && text[..space].TrimEnd()[^1] is not ('+' or '-') && text[(space + 1)..].All(char.IsAsciiDigit);
        Say(_view.Memory(_expressions.Cell(hasCount ? text[..space] : text), Count(hasCount ? text[(space + 1)..] : "", CellsShown)));
    }

    private void Say(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            _say(line);
        }
    }

    /// <param name="Spellings">The name, and its short forms.</param>
    /// <param name="Arguments">What it takes, for the help.</param>
    /// <param name="Summary">What it does.</param>
    /// <param name="Execute">Carries it out, given the rest of the line.</param>
    /// <param name="Repeats">Whether an empty line does it again.</param>
    private sealed record Command(string Spellings, string Arguments, string Summary, Action<string> Execute, bool Repeats = false)
    {
        public string[] Names { get; } = Spellings.Split(' ');

        public string Help => $"{$"{Names[0]} {Arguments}",-27}{Names.ElementAtOrDefault(1),-6}{Summary}";
    }
}
