namespace KarmaJit.Tools.Debugging;

// The commands that show and set values.
internal sealed partial class DebugCommands
{
    private readonly SortedList<long, Func<string>> _displays = [];
    private long _displaysNumbered;

    private static string Attempt(Func<string> display)
    {
        try
        {
            return display();
        }
        catch (CommandException failure)
        {
            return failure.Message;
        }
    }

    private Func<string> Display(string text)
    {
        Notation? notation = Evaluator.TakeNotation(ref text);
        Func<string> value = _evaluator.Display(text, notation);
        return () => $"{text} = {Attempt(value)}";
    }

    private IEnumerable<string> Displays() => _displays.Select(display => $"{display.Key}: {display.Value()}");

    private void AddDisplay(string text)
    {
        if (text.Length > 0)
        {
            Func<string> display = Display(text);
            _displays.Add(++_displaysNumbered, display);
        }

        Say(text.Length > 0 ? Displays().TakeLast(1) : Displays().DefaultIfEmpty("There are none."));
    }

    private void RemoveDisplay(string text)
    {
        if (text.Length == 0)
        {
            _displays.Clear();
        }
        else if (!_displays.Remove(Count(text, 0)))
        {
            throw new CommandException($"there is no display {text}");
        }
    }

    private void Set(string text)
    {
        // gdb's users write 'set var'.
        text = SplitFirst(text) is ("var" or "variable", [not '=', ..] rest) ? rest : text;
        Notation notation = Evaluator.TakeNotation(ref text) ?? Notation.Decimal;
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [string target, string value])
        {
            throw new CommandException("'set' takes a place, '=' and a value", "for example, 'set r0 = 5'");
        }

        Slot slot = _evaluator.Expressions.SlotOf(target);
        _say($"{target} = {_evaluator.Show(slot, _evaluator.Assign(slot, value, notation))}");
    }

    private void Memory(string text)
    {
        Notation? notation = Evaluator.TakeNotation(ref text);

        // The count is a last word that no sign joins to the address.
        int space = text.LastIndexOf(' ');
        bool hasCount = space > 0
            && text[..space].TrimEnd()[^1] is not ('+' or '-')
            && text[(space + 1)..].All(char.IsAsciiDigit);
        uint first = _evaluator.Expressions.Cell(hasCount ? text[..space] : text);
        Say(_view.Memory(first, Count(hasCount ? text[(space + 1)..] : "", CellsShown), notation));
    }
}
