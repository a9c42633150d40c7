using System.Globalization;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>
/// Reads what debugger commands take: sums and differences of numbers, characters, labels, registers, <c>pc</c> and
/// <c>[cells]</c>, and comparisons of those. The result is a function, so that a condition costs no parsing at each
/// step.
/// </summary>
internal sealed class Expressions(Debuggee debuggee)
{
    // Parsing and evaluating recurse, and no command that a person types comes near.
    private const int MaxLength = 256;

    private static readonly (string Sign, Func<long, long, bool> Holds)[] Comparisons =
    [
        ("==", (a, b) => a == b), ("!=", (a, b) => a != b),
        ("<=", (a, b) => a <= b), (">=", (a, b) => a >= b),
        ("<", (a, b) => a < b), (">", (a, b) => a > b),
    ];

    /// <summary>The width of a value: enough for a register, and for an address.</summary>
    public int Bytes { get; } = Math.Max(debuggee.Machine.RegisterBytes, sizeof(uint));

    private Machine Machine => debuggee.Machine;

    private SourceLabel[] Labels =>
        field ??= debuggee.Program.Map is { } map ? [.. map.Labels, .. map.Constants] : [];

    public static bool IsCondition(string text) =>
        Array.Exists(Comparisons, comparison => text.Contains(comparison.Sign, StringComparison.Ordinal));

    public Func<ulong> Value(string text)
    {
        Func<ulong> sum = Sum(text);
        return () => Values.Unsigned(sum(), Bytes);
    }

    /// <summary>A value of all 64 bits, whatever the width of the machine.</summary>
    public Func<ulong> Sum(string text)
    {
        text = text.Length <= MaxLength
            ? text.Trim()
            : throw new CommandException($"the expression is longer than {MaxLength} characters");
        for (int i = text.Length - 1, nesting = 0; i >= 0; i--)
        {
            if (text.AsSpan(0, i + 1) is [.., '\'', _, '\''])
            {
                i -= 2;
                continue;
            }

            nesting += text[i] == ']' ? 1 : text[i] == '[' ? -1 : 0;
            if (nesting == 0 && text[i] is '+' or '-')
            {
                Func<ulong> left = i == 0 ? () => 0 : Sum(text[..i]);
                Func<ulong> right = Term(text[(i + 1)..].Trim());
                return text[i] == '+' ? () => left() + right() : () => left() - right();
            }
        }

        return Term(text);
    }

    /// <summary>Whether an expression is a label, or so far from one.</summary>
    public bool IsAddress(string text) => !text.Contains('[', StringComparison.Ordinal)
        && text.Split(['+', '-'], StringSplitOptions.TrimEntries)
            .Count((debuggee.Program.Map?.Labels ?? []).Select(label => label.Name).Contains) == 1;

    /// <summary>A comparison, which is signed, as values are shown.</summary>
    public Func<bool> Condition(string text)
    {
        foreach ((string sign, Func<long, long, bool> holds) in Comparisons)
        {
            if (text.Split(sign, 2, StringSplitOptions.TrimEntries) is [string left, string right])
            {
                (Func<ulong> a, Func<ulong> b) = (Sum(left), Sum(right));
                RefuseIfMisread(left, right, $"[{left}] {sign} {right}");
                RefuseIfMisread(right, left, $"{left} {sign} [{right}]");
                return () => holds(Values.Signed(a(), Bytes), Values.Signed(b(), Bytes));
            }
        }

        throw new CommandException("a condition is a comparison", "for example, 'r0 == 5'");
    }

    /// <summary>The address of a cell of memory.</summary>
    public uint Cell(string text) => Value(text)() is var address && address < Machine.Layout.Cells
        ? (uint)address
        : throw new CommandException($"0x{address:x} is outside memory");

    /// <summary>A register, <c>pc</c>, <c>flags</c>, or a cell by its address, with or without brackets.</summary>
    public Slot SlotOf(string text) =>
        Named(text) ?? new Slot(Storage.Cell, Cell(text is ['[', .. var inner, ']'] ? inner : text.TrimStart('*')));

    /// <summary>The slot that a word names by itself. A label can hide <c>pc</c>, but not <c>$pc</c>.</summary>
    public Slot? Named(string word) => word.TrimStart('$') switch
    {
        ['r' or 'R', .. var digits] when TryParse(digits, NumberStyles.None, out ulong number)
            && number < (ulong)Machine.RegisterCount => new Slot(Storage.Register, (uint)number),
        "pc" when Label(word) is null => new Slot(Storage.Counter),
        "flags" when Label(word) is null => new Slot(Storage.Flags),
        _ => null,
    };

    private static bool TryParse(string digits, NumberStyles style, out ulong number) =>
        ulong.TryParse(digits, style, CultureInfo.InvariantCulture, out number);

    // A label is an address, here as in the assembly. But whoever compares one with a constant means its contents.
    private void RefuseIfMisread(string name, string other, string meant)
    {
        bool isConstant = !other.Contains('[', StringComparison.Ordinal)
            && other.Split('+', '-').All(term => Named(term.Trim()) is null);
        if (debuggee.Inspector.Data(debuggee.Program, Machine).FirstOrDefault(datum => datum.Name == name) is { } datum
            && (isConstant || datum.Cells == 1))
        {
            throw new CommandException(
                $"{Characters.Quote(name)} is an address",
                $"for the value there write '{meant}'" + (isConstant ? "" : $", and for the address '{name}+0'"));
        }
    }

    private SourceLabel? Label(string name) => Array.Find(Labels, label => label.Name == name);

    private Func<ulong> Term(string text)
    {
        if (text is ['[', .. var inner, ']'])
        {
            // A condition is evaluated wherever the program goes, so a stray address in it cannot be an error.
            Func<ulong> address = Value(inner);
            return () => address() is var cell && cell < Machine.Layout.Cells ? Machine.Code.ValueOf((uint)cell) : 0;
        }

        if (Named(text) is { } slot)
        {
            return () => debuggee.Read(slot);
        }

        ulong constant = text switch
        {
            _ when Label(text) is { } label => label.Address,
            ['\'', char character, '\''] => character,
            ['0', 'x' or 'X', .. var hex] when TryParse(hex, NumberStyles.AllowHexSpecifier, out ulong value) => value,
            _ when TryParse(text, NumberStyles.None, out ulong number) => number,
            "" => throw new CommandException("a number, label or register is missing"),
            _ => throw new CommandException(
                $"{Characters.Quote(text)} is no number, label or register",
                Characters.ExplainLookAlike(text) ?? Spelling.Suggest(text, Labels.Select(label => label.Name))),
        };
        return () => constant;
    }
}
