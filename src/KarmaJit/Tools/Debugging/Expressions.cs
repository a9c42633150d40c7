using System.Globalization;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>
/// Reads what debugger commands take: sums and differences of numbers, labels, registers, <c>pc</c> and <c>[cells]</c>, and
/// comparisons of those. The result is a function, so that a condition costs no parsing at each step.
/// </summary>
internal sealed class Expressions(Machine machine, SourceMap? map)
{
    // Parsing and evaluating recurse, and no command that a person types comes near.
    private const int MaxLength = 256;

    private static readonly (string Sign, Func<long, long, bool> Holds)[] Comparisons =
    [
        ("==", (a, b) => a == b), ("!=", (a, b) => a != b), ("<=", (a, b) => a <= b), (">=", (a, b) => a >= b), ("<", (a, b) => a < b), (">", (a, b) => a > b),
    ];

    /// <summary>The width of a value: enough for a register, and for an address.</summary>
    public int Bytes { get; } = Math.Max(machine.RegisterBytes, sizeof(uint));

    public Func<ulong> Value(string text)
    {
        Func<ulong> sum = Sum(text.Length <= MaxLength ? text : throw new CommandException($"the expression is longer than {MaxLength} characters"));
        ulong mask = ulong.MaxValue >> (64 - (8 * Bytes));
        return () => sum() & mask;
    }

    /// <summary>A comparison, which is signed, as values are shown.</summary>
    public Func<bool> Condition(string text)
    {
        int unused = 64 - (8 * Bytes);
        foreach ((string sign, Func<long, long, bool> holds) in Comparisons)
        {
            if (text.Split(sign, 2) is [string left, string right])
            {
                (Func<ulong> a, Func<ulong> b) = (Value(left), Value(right));
                return () => holds((long)a() << unused, (long)b() << unused);
            }
        }

        throw new CommandException("a condition is a comparison", "for example, 'if r0 == 5'");
    }

    /// <summary>The address of a cell of memory.</summary>
    public uint Cell(string text) => Value(text)() is var address && address < machine.Layout.Cells
        ? (uint)address
        : throw new CommandException($"0x{address:x} is outside memory");

    /// <summary>The number of the register that a word names, or -1.</summary>
    public int Register(string word) =>
        word is ['r' or 'R', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number < machine.RegisterCount
            ? number
            : -1;

    private Func<ulong> Sum(string text)
    {
        text = text.Trim();
        for (int i = text.Length - 1, nesting = 0; i >= 0; i--)
        {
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

    private Func<ulong> Term(string text)
    {
        if (text is ['[', .. var inner, ']'])
        {
            // A condition is evaluated wherever the program goes, so a stray address in it cannot be an error.
            Func<ulong> address = Value(inner);
            return () => address() is var cell && cell < machine.Layout.Cells ? machine.Code.ValueOf((uint)cell) : 0;
        }

        string name = text.TrimStart('$');
        if (Register(name) is >= 0 and int register)
        {
            return () => machine.GetRegister(register);
        }

        if (map?.Labels.FirstOrDefault(label => label.Name == text) is { } found)
        {
            return () => found.Address;
        }

        if (name == "pc")
        {
            return () => machine.Pc;
        }

        bool isHexadecimal = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        return ulong.TryParse(isHexadecimal ? text[2..] : text, isHexadecimal ? NumberStyles.AllowHexSpecifier : NumberStyles.None, CultureInfo.InvariantCulture, out ulong number)
            ? () => number
            : throw new CommandException(
                text.Length == 0 ? "a number, label or register is missing" : $"{Characters.Quote(text)} is no number, label or register",
                Characters.ExplainLookAlike(text) ?? Spelling.Suggest(text, map?.Labels.Select(label => label.Name) ?? []));
    }
}
