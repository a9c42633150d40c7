using System.Globalization;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>Shows and sets values in the notation that the user asks for.</summary>
internal sealed class Evaluator(Debuggee debuggee)
{
    public Expressions Expressions { get; } = new(debuggee);

    /// <summary>Takes a notation such as <c>/f</c> off the front of a text.</summary>
    public static Notation? TakeNotation(ref string text)
    {
        if (text is not ['/', ..])
        {
            return null;
        }

        string[] parts = text.Split(' ', 2, StringSplitOptions.TrimEntries);
        text = parts.ElementAtOrDefault(1) ?? "";
        return parts[0] switch
        {
            "/d" => Notation.Signed,
            "/u" => Notation.Unsigned,
            "/x" => Notation.Hexadecimal,
            "/c" => Notation.Character,
            "/f" => Notation.Double,
            _ => throw new CommandException(
                $"there is no format {Characters.Quote(parts[0])}", "the formats are /d, /u, /x, /c and /f"),
        };
    }

    /// <summary>Reads an expression, and gives what shows its value at any later time.</summary>
    /// <param name="notation">Null for both hexadecimal and decimal.</param>
    public Func<string> Display(string text, Notation? notation)
    {
        if (notation == Notation.Double || (notation is null && Expressions.Named(text)?.Storage == Storage.Flags))
        {
            // The cell that the text names may move, even out of memory.
            Show(Expressions.SlotOf(text), Notation.Double);
            return () => Show(Expressions.SlotOf(text), Notation.Double);
        }

        Func<ulong> value = Expressions.Value(text);
        return notation is { } one
            ? () => Values.Show(value(), Expressions.Bytes, one)
            : () => MachineView.Number(value(), Expressions.Bytes);
    }

    public string Show(Slot slot, Notation notation)
    {
        if (slot.Storage == Storage.Flags)
        {
            return debuggee.Inspector.DescribeFlags(debuggee.Machine.Flags);
        }

        slot = notation == Notation.Double ? DoubleAt(slot) : slot;
        return Values.Show(debuggee.Read(slot), debuggee.BytesOf(slot), notation);
    }

    /// <summary>Sets a slot. A number with a point or an exponent is a double, and fills as much as one does.</summary>
    /// <returns>The notation that shows what was set.</returns>
    public Notation Assign(Slot slot, string text, Notation notation)
    {
        text = text.Trim();
        bool isReal = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double real);
        if (slot.Storage == Storage.Flags)
        {
            debuggee.Write(slot, FlagState(text));
        }
        else if (notation == Notation.Double || (isReal && text.AsSpan().ContainsAny(".eE")))
        {
            debuggee.Write(DoubleAt(slot), isReal
                ? BitConverter.DoubleToUInt64Bits(real)
                : throw new CommandException($"{Characters.Quote(text)} is not a double", "for example, -2.5e3"));
            return Notation.Double;
        }
        else
        {
            ulong value = Expressions.Sum(text)();
            int bytes = debuggee.BytesOf(slot);
            debuggee.Write(slot, Values.Unsigned(value, bytes) == value || Values.Signed(value, bytes) == (long)value
                ? value
                : throw new CommandException($"{Characters.Quote(text)} does not fit {8 * bytes} bits"));
        }

        return notation;
    }

    private Slot DoubleAt(Slot slot) => debuggee.Widen(slot) is var wide && debuggee.Has(wide)
        ? wide
        : throw new CommandException("there is no room for a double there");

    private ulong FlagState(string name)
    {
        string[] states = debuggee.Inspector.FlagStates;
        int state = Array.FindIndex(states, state => state.Equals(name, StringComparison.OrdinalIgnoreCase));
        return state >= 0 ? (ulong)state : throw new CommandException(
            states.Length == 0 ? "this machine has no flags" : "the flags are one of " + string.Join(", ", states));
    }
}
