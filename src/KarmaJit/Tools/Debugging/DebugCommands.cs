using System.Globalization;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>The debugger's language: one table of commands, named as gdb names them.</summary>
internal sealed partial class DebugCommands
{
    private const int CellsShown = 8;
    private const int CallsShown = 20;

    private readonly Debuggee _debuggee;
    private readonly Debugger _debugger;
    private readonly Action<string> _say;
    private readonly MachineView _view;
    private readonly Evaluator _evaluator;
    private readonly Locations _locations;
    private readonly Command[] _commands;

    public DebugCommands(Debuggee debuggee, Func<bool> isInterrupted, Action<string> say)
    {
        _debuggee = debuggee;
        _debugger = new Debugger(debuggee, isInterrupted);
        _say = say;
        _view = new MachineView(debuggee);
        _evaluator = new Evaluator(debuggee);
        _locations = new Locations(debuggee);
        _commands =
        [
            new("break b", "[PLACE] [if A == B]", "Stop at a label, LINE, FILE:LINE or 0xADDRESS.", Break),
            new("watch", "CELL|REG [if A == B]", "Stop when its value changes.", Watch),
            new("delete d", "[N]", "Remove a breakpoint or watchpoint, or all.", Delete),
            new("breakpoints", "", "List the breakpoints and watchpoints.",
                _ => Say(_debugger.Stops.Select(stop => $"{stop}").DefaultIfEmpty("There are none."))),
            new("run r", "", "Start the program, anew if it has ended.", _ => Run()),
            new("restart start", "", "Start anew, and stop before the first instruction.", _ => Restart()),
            Move("continue c", "", "Go on until something stops the program.",
                _ => _debugger.Continue(backwards: false)),
            Move("step s", "[N]", "Execute N lines: of the assembly, or of the source that '.loc' names.",
                count => _debugger.StepLines(count, backwards: false, entersCalls: true)),
            Move("next n", "[N]", "The same, without stopping in the functions that they call.",
                count => _debugger.StepLines(count, backwards: false, entersCalls: false)),
            Move("stepi si", "[N]", "Execute N instructions.",
                count => _debugger.Step(count, backwards: false)),
            Move("nexti ni", "[N]", "The same, with a whole call as one.",
                count => _debugger.Next(count, backwards: false)),
            Move("finish fin", "", "Go on until this function has returned.",
                _ => _debugger.Finish(backwards: false)),
            Move("reverse-continue rc", "", "Go back until something stops the program.",
                _ => _debugger.Continue(backwards: true)),
            Move("reverse-step rs", "[N]", "Undo N lines.",
                count => _debugger.StepLines(count, backwards: true, entersCalls: true)),
            Move("reverse-next rn", "[N]", "The same, without stopping in the functions that they call.",
                count => _debugger.StepLines(count, backwards: true, entersCalls: false)),
            Move("reverse-stepi rsi", "[N]", "Undo N instructions.",
                count => _debugger.Step(count, backwards: true)),
            Move("reverse-nexti rni", "[N]", "The same, with a whole call as one.",
                count => _debugger.Next(count, backwards: true)),
            Move("reverse-finish rf", "", "Go back to the call of this function.",
                _ => _debugger.Finish(backwards: true)),
            new("registers regs", "", "Show the registers and flags.", _ => Say(_view.Registers())),
            new("print p", "[/F] VALUE", "Show r0, [total] or [r14+2]. /F is /d, /u, /x, /c, or /f for a double.",
                text => say(Display(text)())),
            new("display", "[/F] [VALUE]", "Show a value at every stop.", AddDisplay),
            new("undisplay", "[N]", "Stop showing one, or all.", RemoveDisplay),
            new("set", "CELL|REG = VALUE", "Change a cell, a register, pc or flags. 2.5 fills a pair.", Set),
            new("memory x", "[/F] CELL [N]", "Show N cells.", Memory),
            new("stack", "[N]", "Show the top N cells of the stack.",
                count => Say(_view.Stack(Count(count, CellsShown)))),
            new("backtrace bt where", "[N]", "Show the calls under way.",
                count => Say(_view.Backtrace(Count(count, CallsShown)))),
            new("up", "[N]", "Select the caller's frame, with its registers as they were at the call.",
                count => Select(debuggee.Frame + Count(count, 1)), Repeats: true),
            new("down", "[N]", "Select the callee's frame.",
                count => Select(debuggee.Frame - Count(count, 1)), Repeats: true),
            new("frame f", "[N]", "Select the frame that 'backtrace' calls #N, or show the selected one.",
                number => Select(number == "0" ? 0 : Count(number, debuggee.Frame))),
            new("list l", "[PLACE]", "Show the source.",
                place => Say(_view.Listing(AddressesOf(place)[0], _locations.FileOf(place)))),
            new("disassemble disas", "[PLACE]", "Show the instructions.",
                place => Say(_view.Instructions(AddressesOf(place)[0]))),
            new("help h", "", "Show this list.", _ => Say(_commands!.Select(command => command.Help))),
            new("quit q exit", "", "Leave the debugger.", _ => HasQuit = true),
        ];
    }

    public bool HasQuit { get; private set; }

    public void ShowPosition() => Say([.. _view.Position(), .. Displays()]);

    /// <summary>The words that may follow the start of a command line.</summary>
    public IEnumerable<string> WordsAfter(string start) => string.IsNullOrWhiteSpace(start)
        ? _commands.Select(command => command.Names[0])
        :
        [
            .. _debuggee.Program.Map?.Labels.Select(label => label.Name) ?? [],
            .. _debuggee.Program.Map?.Constants.Select(constant => constant.Name) ?? [],
            .. Enumerable.Range(0, _debuggee.Machine.RegisterCount).Select(register => $"r{register}"),
            "pc",
            "flags",
        ];

    /// <returns>Whether an empty line at the prompt should repeat the command.</returns>
    /// <exception cref="CommandException">The command is wrong, or impossible now.</exception>
    public bool Execute(string line)
    {
        (string name, string arguments) = SplitFirst(line);
        Command command = name is "info" or "i" ? Info(arguments, out arguments) : Find(name);
        command.Execute(arguments.Length == 0 || command.Arguments.Length > 0
            ? arguments
            : throw new CommandException($"'{command.Names[0]}' takes no argument"));
        return command.Repeats;
    }

    // A format needs no space before it: 'print/f r0'.
    private static (string First, string Others) SplitFirst(string text) =>
        text.AsSpan().IndexOfAny(' ', '/') is > 0 and int end ? (text[..end], text[end..].Trim()) : (text, "");

    private static long Count(string text, long usual) => text.Length == 0 ? usual
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long count) && count > 0 ? count
        : throw new CommandException($"{Characters.Quote(text)} is not a number above 0");

    private Command Move(string spellings, string arguments, string summary, Func<long, Arrival> move) =>
        new(spellings, arguments, summary, count => Report(move(Count(count, 1))), Repeats: true);

    private Command Find(string name) =>
        Array.Find(_commands, command => command.Names.Contains(name, StringComparer.OrdinalIgnoreCase))
        ?? throw new CommandException(
            $"there is no command {Characters.Quote(name)}",
            Characters.ExplainLookAlike(name) ?? Spelling.Suggest(name, WordsAfter("")) ?? "'help' lists the commands");

    private Command Info(string text, out string arguments)
    {
        (string topic, arguments) = SplitFirst(text);
        string[] topics = ["registers", "breakpoints", "stack", "display"];
        return Find(Array.Find(topics, name => topic.Length > 0 && name.StartsWith(topic, StringComparison.Ordinal))
            ?? throw new CommandException("'info' takes registers, breakpoints, stack or display"));
    }

    private void Run()
    {
        if (_debuggee.Machine.Ending is not null)
        {
            _debuggee.Restart();
        }

        Report(_debugger.Run());
    }

    private void Restart()
    {
        _debuggee.Restart();
        ShowPosition();
    }

    private void Break(string text)
    {
        (string place, string suffix, Func<bool>? condition) = SplitCondition(text);
        uint[] addresses = AddressesOf(place);
        _say($"{_debugger.Break(addresses, string.Join(" and ", addresses.Select(_view.Place)) + suffix, condition)}");
    }

    private uint[] AddressesOf(string place) =>
        place.Length == 0 ? [_debuggee.FramePlace] : _locations.AddressesOf(place);

    private void Select(long frame)
    {
        _debuggee.Select(frame);
        Say(_view.Frame());
    }

    private void Watch(string text)
    {
        (string subject, string suffix, Func<bool>? condition) = SplitCondition(text);
        Slot slot = _evaluator.Expressions.SlotOf(subject);
        string address = slot.Storage == Storage.Cell ? $" ({_debuggee.Machine.Image.FormatAddress(slot.Index)})" : "";
        _say($"{_debugger.Watch(slot, subject + address + suffix, condition)}");
    }

    private (string Subject, string Suffix, Func<bool>? Condition) SplitCondition(string text) =>
        (" " + text).Split(" if ", 2, StringSplitOptions.TrimEntries) is [string subject, string condition]
            ? (subject, " if " + condition, _evaluator.Expressions.Condition(condition))
            : (text, "", null);

    private void Delete(string text)
    {
        long number = Count(text, 0);
        _debugger.Delete(number == 0 || _debugger.Stops.Any(stop => stop.Number == number)
            ? stop => number == 0 || stop.Number == number
            : throw new CommandException($"there is no breakpoint or watchpoint {number}"));
    }

    private void Report(Arrival arrival) => Say([.. _view.Report(arrival), .. Displays()]);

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
    private sealed record Command(
        string Spellings, string Arguments, string Summary, Action<string> Execute, bool Repeats = false)
    {
        public string[] Names { get; } = Spellings.Split(' ');

        public string Help => $"{$"{Names[0]} {Arguments}",-28}{Names.ElementAtOrDefault(1),-6}{Summary}";
    }
}
