using System.Globalization;
using System.Text.RegularExpressions;

namespace KarmaJit.Bench.Tiny;

internal sealed partial class Parser
{
    // The binary operators, the loosest first.
    private static readonly string[][] Levels =
        [["==", "!=", "<", "<=", ">", ">="], ["|"], ["^"], ["&"], ["<<", ">>"], ["+", "-"], ["*", "//", "%"]];

    private static string TextOf(string literal)
    {
        int quotes = literal.StartsWith("\"\"\"", StringComparison.Ordinal) ? 3 : 1;
        return Regex.Unescape(literal[quotes..^quotes]);
    }

    private uint Evaluate(Node node)
    {
        if (node is not { Kind: Kind.Binary, Parts: [var left, var right] })
        {
            return node.Kind == Kind.Number ? node.Value : throw Error("expected a constant");
        }

        (uint a, uint b) = (Evaluate(left), Evaluate(right));
        return node.Name switch
        {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "//" => a / b,
            "<<" => a << (int)b,
            "|" => a | b,
            _ => throw Error($"a constant cannot use '{node.Name}'"),
        };
    }

    private Node ReadExpression()
    {
        Node value = ReadOr();
        if (!TryTake("if"))
        {
            return value;
        }

        Node test = ReadOr();
        Expect("else");
        return new Node(Kind.Choice, test, value, ReadExpression());
    }

    private Node ReadOr()
    {
        Node first = ReadAnd();
        return TryTake("or") ? new Node(Kind.Choice, first, Node.Number(1), ReadOr()) : first;
    }

    private Node ReadAnd()
    {
        Node first = ReadNot();
        return TryTake("and") ? new Node(Kind.Choice, first, ReadAnd(), Node.Number(0)) : first;
    }

    private Node ReadNot() => TryTake("not") ? Node.Binary("==", ReadNot(), Node.Number(0)) : ReadBinary(0);

    private Node ReadBinary(int level)
    {
        if (level == Levels.Length)
        {
            return ReadUnary();
        }

        Node value = ReadBinary(level + 1);
        while (Levels[level].Contains(Peek))
        {
            value = Node.Binary(Take(), value, ReadBinary(level + 1));
        }

        return value;
    }

    private Node ReadUnary()
    {
        if (TryTake("-"))
        {
            Node operand = ReadUnary();
            return operand.Kind == Kind.Number
                ? Node.Number(0 - operand.Value)
                : Node.Binary("-", Node.Number(0), operand);
        }

        Node value = ReadAtom();
        while (TryTake("("))
        {
            value = new Node(Kind.Call, [.. ReadList(")", ReadExpression), value]);
        }

        return value;
    }

    private Node ReadAtom()
    {
        string text = Take();
        if (char.IsAsciiDigit(text[0]))
        {
            return Node.Number(text.StartsWith("0x", StringComparison.Ordinal)
                ? Convert.ToUInt32(text, 16)
                : uint.Parse(text, CultureInfo.InvariantCulture));
        }

        if (_program.Arrays.ContainsKey(text) && TryTake("["))
        {
            return Before("]", new Node(Kind.Element, ReadExpression()) { Name = text });
        }

        return text switch
        {
            "(" => Before(")", ReadExpression()),
            "True" or "False" => Node.Number(text == "True" ? 1u : 0),
            "input" when TryTake("(") => Before(")", new Node(Kind.Input)),
            "len" when TryTake("(") => Before(")", Node.Number(_program.Arrays[Take()].Size)),
            "ord" when TryTake("(") => Before(")", Node.Number(TextOf(Take())[0])),
            _ => Resolve(text),
        };

        Node Before(string closing, Node node)
        {
            Expect(closing);
            return node;
        }
    }

    private Node Resolve(string name)
    {
        if (_function.Parameters.Contains(name) || _function.Locals.Contains(name))
        {
            return new Node(Kind.Local) { Name = name };
        }

        if (_constants.TryGetValue(name, out uint value))
        {
            return Node.Number(value);
        }

        return _program.Globals.ContainsKey(name) ? new Node(Kind.Global) { Name = name }
            : _program.Functions.ContainsKey(name) ? new Node(Kind.Function) { Name = name }
            : throw Error($"'{name}' is unknown, or not in Tiny");
    }
}
