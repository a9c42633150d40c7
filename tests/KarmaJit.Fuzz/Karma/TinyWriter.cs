using KarmaJit.Bench.Tiny;
using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Fuzz.Karma;

/// <summary>
/// Writes a random program in Tiny, and compiles it with random conventions. Now and then an index is left unbounded,
/// so that a store lands in a frame, a return address or the code.
/// </summary>
internal sealed class TinyWriter(Dice dice)
{
    private const int ArraySize = 16;
    private const int MaxStackDepth = 300;

    private static readonly string[] Operators = ["+", "+", "-", "*", "&", "|", "^"];
    private static readonly string[] Comparisons = ["==", "!=", "<", "<=", ">", ">="];
    private static readonly string[] Variables = ["a", "b", "x", "y", "g", "h"];
    private static readonly string[] Arrays = ["zeros", "more", "data"];

    private readonly List<string> _lines = [];
    private readonly int _functions = dice.Between(1, 5);
    private int _current;

    public GeneratedProgram Write()
    {
        _lines.AddRange(["g: int = 1", "h: int = 0", $"zeros = [0] * {ArraySize}", $"more = [0] * {ArraySize}"]);
        _lines.Add($"data = [{string.Join(", ", Enumerable.Range(0, ArraySize).Select(_ => Number()))}]");
        _lines.Add($"table = [{string.Join(", ", Enumerable.Range(0, 4).Select(_ => AnyFunction()))}]");
        for (_current = 0; _current < _functions; _current++)
        {
            WriteFunction();
        }

        Add(0, "def main():");
        Add(1, "x = input()", $"for i in range({dice.Between(1, 30)}):");
        Add(2, $"x += {AnyFunction()}({dice.Between(1, 4)}, x, i)");
        Add(1, "print(x + g + h)");

        var conventions = new Conventions(dice.Below(int.MaxValue), MaxStackDepth);
        string[] lines = TinyCompiler.Compile(string.Join('\n', _lines) + "\n", conventions);
        return new GeneratedProgram(lines) { Dialect = conventions.Dialect };
    }

    private void Add(int indent, params string[] lines) =>
        _lines.AddRange(lines.Select(line => new string(' ', 4 * indent) + line));

    // The first parameter counts down, which ends any recursion.
    private void WriteFunction()
    {
        Add(0, $"def f{_current}(n, a, b):");
        Add(1, "global g, h", "x = a", "y = 0");
        for (int statements = dice.Below(4); statements > 0; statements--)
        {
            WriteStatement(indent: 1);
        }

        if (dice.OneIn(2))
        {
            Add(1, "if n:");
            Add(2, $"return {Call()}{dice.Pick("", " + y")}");
        }

        Add(1, $"return {Expression(2)}");
    }

    private void WriteStatement(int indent)
    {
        switch (dice.Below(indent < 3 ? 9 : 5))
        {
            case 0 or 1:
                Add(indent, $"{dice.Pick(Variables)} {dice.Pick("=", "+=", "^=")} {Expression(2)}");
                break;
            case 2 or 3:
                Add(indent, $"{Element(1)} {dice.Pick("=", "+=")} {Expression(2)}");
                break;
            case 4:
                Add(indent, "if n:");
                Add(indent + 1, $"{dice.Pick(Variables)} += {Call()}");
                break;
            case 5 or 6:
                WriteBlock(indent, $"if {Condition()}:");
                WriteBlock(indent, "else:");
                break;
            case 7:
                WriteBlock(indent, $"for i{indent} in range({dice.Between(1, 12)}):");
                Add(indent + 1, $"{dice.Pick(Arrays)}[i{indent}] += {dice.Pick(Variables)}");
                break;
            default:
                Add(indent, $"i{indent} = 0");
                WriteBlock(indent, "while True:");
                Add(indent + 1, $"i{indent} += 1", $"if i{indent} > {dice.Below(6)}:");
                Add(indent + 2, dice.Pick("break", "return y"));
                break;
        }
    }

    private void WriteBlock(int indent, string heading)
    {
        Add(indent, heading);
        for (int statements = dice.Between(1, 2); statements > 0; statements--)
        {
            WriteStatement(indent + 1);
        }
    }

    private string AnyFunction() => $"f{dice.Below(_functions)}";

    private string Call() =>
        $"{(dice.OneIn(4) ? $"table[{Expression(0)} & 3]" : AnyFunction())}(n - 1, {Expression(1)}, {Expression(0)})";

    private string Condition() => $"{Expression(1)} {dice.Pick(Comparisons)} {Expression(0)}";

    private string Number() => $"{(dice.OneIn(4) ? dice.Word() : dice.Below(20))}";

    private string Element(int depth)
    {
        string index = $"({Expression(depth)} & {ArraySize - 1})";

        // The areas of memory are whole shares of it, so the tops of the stacks are at known distances from an array.
        return $"{dice.Pick(Arrays)}[{index}{(dice.OneIn(30) ? Stray() : "")}]";
    }

    private string Stray() =>
        dice.Pick($" - {dice.Below(300)}", $" + {dice.Pick(0x78000, 0xf0000) - dice.Below(80)}");

    private string Expression(int depth) => dice.Below(depth == 0 ? 3 : 10) switch
    {
        0 => Number(),
        1 or 2 => dice.Pick(Variables),
        3 => Element(depth - 1),
        4 => $"({Expression(depth - 1)} {dice.Pick("<<", ">>")} {dice.Below(32)})",
        5 => $"({Expression(depth - 1)} {dice.Pick("//", "%")} ({Expression(0)} | 1))",
        6 => $"({Expression(depth - 1)} if {Expression(0)} {dice.Pick(Comparisons)} x else {Expression(0)})",
        _ => $"({Expression(depth - 1)} {dice.Pick(Operators)} {Expression(depth - 1)})",
    };
}
