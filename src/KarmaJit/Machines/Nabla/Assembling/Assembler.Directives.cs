using System.Buffers.Binary;
using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla.Assembling;

// Directives: the entry point, the constants, and raw bytes.
internal sealed partial class Assembler
{
    private readonly List<Constant> _constants = [];
    private int _constantBytes;
    private Token? _init;
    private Token? _entry;

    private void ReadDirective(Token directive, Token rest)
    {
        string? name = Array.Find(Syntax.Directives, known => Syntax.Is(directive, known));
        if (_open is not null && name is not (null or Syntax.Raw))
        {
            _diagnostics.Error(directive, $"{directive.Quoted} must be outside functions",
                $"move it above {Characters.Quote($"<{_open.Name}:")}");
        }

        switch (name)
        {
            case null:
                string? hint = Spelling.Suggest(directive.Text, Syntax.Directives);
                _diagnostics.Error(directive, $"unknown directive {directive.Quoted}", hint);
                break;
            case Syntax.Init: ReadInit(directive, Syntax.WordsOf(rest)); break;
            case Syntax.File: _literals.Quoted(rest); break;
            case Syntax.String: ReadString(directive, rest); break;
            case Syntax.Raw: ReadRaw(directive, Syntax.WordsOf(rest)); break;
            default: ReadNumber(directive, name, Syntax.WordsOf(rest)); break;
        }
    }

    private void ReadInit(Token directive, List<Token> operands)
    {
        if (_init is { } first)
        {
            _diagnostics.Error(directive, $"the entry point is already given, on line {first.Line}");
            return;
        }

        if (_functions.Count > 0 && _open is null)
        {
            _diagnostics.Error(directive, $"'{Syntax.Init}' must come before the first function");
        }

        _init = directive;
        _entry = HasOperands(directive, operands, 1, $"write '{Syntax.Init} FUNCTION'") ? operands[0] : null;
    }

    private uint FindEntry()
    {
        if (_init is null)
        {
            string example = _functions.Count == 0 || _functionNames.Contains("main")
                ? "main"
                : _functions[0].Name.Text;
            _diagnostics.Add(new Diagnostic(_file.Path, "the program has no entry point")
            {
                Help = $"name the function to start in above the first one, as in "
                    + Characters.Quote($"{Syntax.Init} {example}"),
            });
        }

        return _entry is { } name ? FindFunction(name) : 0;
    }

    private void ReadString(Token directive, Token rest)
    {
        Token name = rest.FirstWord(out Token text, separator: ',');
        if (name.Span is [] or ['"' or ';', ..])
        {
            _diagnostics.Error(directive, "a constant needs a name", $"write '{Syntax.String} NAME \"TEXT\"'");
            return;
        }

        _constantNames.Define(name, 0);
        text = text.Trim();
        Add(directive,
            new Constant(Constant.StringMarker, _literals.String(text.Span is [',', ..] ? text.Slice(1) : text)));
    }

    private void ReadNumber(Token directive, string type, List<Token> operands)
    {
        string help = type == Syntax.Double && operands.Count == 3
            ? "a fraction is written with a point, as in 3.14"
            : $"write '{type} NAME VALUE'";
        if (!HasOperands(directive, operands, 2, help))
        {
            return;
        }

        _constantNames.Define(operands[0], 0);
        byte[] word = new byte[sizeof(long)];
        if (type == Syntax.Double)
        {
            BinaryPrimitives.WriteDoubleBigEndian(word, _literals.Double(operands[1]));
            Add(directive, new Constant(Constant.DoubleMarker, word));
        }
        else
        {
            int id = Array.IndexOf(Syntax.Integers, type);
            BinaryPrimitives.WriteInt64BigEndian(
                word, _literals.Signed(operands[1], 8 << id, "integer constants are signed"));
            Add(directive, new Constant((byte)(Constant.IntegerMarker + id), word[^(1 << id)..]));
        }
    }

    private void ReadRaw(Token directive, List<Token> operands)
    {
        if (!HasOperands(directive, operands, 1, $"write '{Syntax.Raw} HEX'"))
        {
            return;
        }

        byte[] bytes = Literals.Hex(operands[0]);
        if (_open is not null && bytes.Length == sizeof(ulong))
        {
            Emit(_open, BinaryPrimitives.ReadUInt64BigEndian(bytes), directive);
        }
        else if (_open is null && bytes.Length > 0 && Constant.EncodedLength(bytes) == bytes.Length)
        {
            Add(directive, Constant.Decode(bytes));
        }
        else
        {
            string message = _open is null
                ? "these are not the hexadecimal bytes of one constant"
                : "a raw instruction is 16 hexadecimal digits";
            _diagnostics.Error(operands[0], message);
        }
    }

    private void Add(Token directive, Constant constant)
    {
        // Only the constant that first passes the limit is reported. An empty raw string takes no room, so it is
        // counted.
        bool fitted = Math.Max(_constantBytes, _constants.Count) <= NablaMachine.StackBytes;
        _constants.Add(constant);
        _constantBytes += constant.Bytes.Length;
        if (fitted && Math.Max(_constantBytes, _constants.Count) > NablaMachine.StackBytes)
        {
            _diagnostics.Error(
                directive, $"the constants do not fit the global stack, which holds {NablaMachine.StackBytes} bytes");
        }
    }
}
