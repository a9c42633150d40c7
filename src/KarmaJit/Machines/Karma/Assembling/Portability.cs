using System.Text.RegularExpressions;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Refuses what this assembler takes and the original does not, with one error for a line.</summary>
internal sealed partial class Portability(Dialect dialect, SymbolTable symbols, DiagnosticBag diagnostics)
{
    private const string Names = "write the number; only an address may be a label";

    // The label that has had no instruction or constant yet.
    private Token _waiting;

    public static void Refuse(Token at, string extension, Hint? help, DiagnosticBag diagnostics)
    {
        if (!diagnostics.HasErrorOnLineOf(at))
        {
            diagnostics.Add(DiagnosticBag.At(at, Refusal(extension), help));
        }
    }

    public static void CheckEncoding(string path, byte[] content, DiagnosticBag diagnostics)
    {
        ReadOnlySpan<byte> bytes = content;
        string? extension = bytes.Contains((byte)0) ? "UTF-16 or UTF-32"
            : bytes is [0xef, 0xbb, 0xbf, ..] ? "a byte order mark"
            : bytes.TrimEnd((byte)'\r').Count((byte)'\r') > bytes.Count("\r\n"u8) ? "a line that ends in CR alone"
            : null;
        if (extension is not null)
        {
            diagnostics.Add(new Diagnostic(path, Refusal(extension)) { Help = "save the file as plain UTF-8" });
        }
    }

    public void Check(ProgramFiles files)
    {
        foreach (SourceFile file in files.Sources)
        {
            bool hasStatements = false;
            for (int line = 1; line <= file.Lines.Length; line++)
            {
                var statement = new Statement(file.Line(line), Statement.SemicolonsIn(dialect));
                if (statement.Is(Syntax.Include) && hasStatements)
                {
                    Refuse(statement.Keyword, "an include after another statement", "move it to the top");
                }

                hasStatements |= !statement.Keyword.IsEmpty && !statement.Is(Syntax.Include);
                CheckLabels(statement);
                CheckStatement(statement);
                CheckCharacters(file.Line(line), statement);
            }

            CheckNoneWaits();
        }
    }

    private static string Refusal(string extension) => $"{extension} is an extension, which --portable refuses";

    private static bool IsNumber(Token text) => Integers.Parse(text.Span, out _, out _) == Integers.Outcome.Sound;

    [GeneratedRegex("^[-+]?[0.]*[1-9]")]
    private static partial Regex NonzeroDecimal();

    private void Refuse(Token at, string extension, Hint? help = null) => Refuse(at, extension, help, diagnostics);

    private void CheckLabels(in Statement statement)
    {
        for (Token labels = statement.Labels; !labels.IsEmpty;)
        {
            Token name = Statement.TakeLabel(ref labels);
            if (!_waiting.IsEmpty)
            {
                Refuse(name, "putting two labels in a row", $"use {_waiting.Quoted} in place of {name.Quoted}");
            }
            else if (dialect != Dialect.Early && Lexemes.HasCapitals(name.Span))
            {
                Refuse(name, "a label with capital letters", Hint.Write(name, name.Text.ToLowerInvariant()));
            }
            else if (statement.Keyword.Start == name.End + 1 && !statement.Keyword.IsEmpty)
            {
                Refuse(name, "a label with no space after its colon");
            }

            _waiting = name;
        }
    }

    private void CheckNoneWaits()
    {
        if (!_waiting.IsEmpty)
        {
            Refuse(_waiting, "a label with no instruction or constant after it");
            _waiting = default;
        }
    }

    private void CheckStatement(in Statement statement)
    {
        Token keyword = statement.Keyword;
        if (keyword.Span is [] or ['.', ..])
        {
            if (!keyword.IsEmpty)
            {
                Refuse(keyword, keyword.Quoted, statement.Is(Syntax.Dialect) ? "choose with --dialect" : null);
                _waiting = default;
            }

            return;
        }

        CheckCase(keyword);
        if (Syntax.InstructionNamed(keyword.Text) is { } info)
        {
            CheckInstruction(info, statement);
        }
        else if (statement.Is(Syntax.End))
        {
            CheckNoneWaits();
            CheckAddress(statement.Operands);
        }
        else if (Array.IndexOf(Syntax.Types, keyword.Text) is >= 0 and int type)
        {
            CheckConstant((ConstantType)type, statement.Operands);
        }
        else if (statement.Is(Syntax.Include) && statement.Operands.Span.Contains('\\'))
        {
            Token path = statement.Operands;
            Refuse(path, @"'\' in a path", Hint.Write(path, path.Text.Replace('\\', '/')));
        }

        _waiting = default;
    }

    private void CheckCase(Token word)
    {
        if (!word.IsEmpty && Lexemes.HasCapitals(word.Span))
        {
            Refuse(word, "a keyword or register in capitals", Hint.Write(word, word.Text.ToLowerInvariant()));
        }
    }

    private void CheckInstruction(InstructionInfo info, in Statement statement)
    {
        Token last = InstructionEncoder.LastOperand(info, statement, out Token first, out Token second);
        if (!statement.Is(info.Name))
        {
            Token spelt = statement.Keyword;
            Refuse(spelt, $"the spelling {spelt.Quoted}", Hint.Write(spelt, info.Name));
        }

        CheckCase(first);
        CheckCase(second);
        if (info.Format is Format.RM or Format.J)
        {
            CheckAddress(last);
        }
        else if (IsNumber(last))
        {
            return;
        }
        else if (info.Opcode == Opcode.Syscall && Syntax.SystemCallNamed(last.Text) is { } call)
        {
            Refuse(last, "a system call's name", Hint.Write(last, $"{(int)call.Code}"));
        }
        else if (Lexemes.IsName(last.Span) && info.Opcode == Opcode.Lc && dialect.CodeOf(Opcode.La) >= 0)
        {
            Hint help = Hint.Write(statement.Code, $"la {first} {last}", "for a label's address, ");
            Refuse(last, "a name in place of a number", help);
        }
        else
        {
            RefuseValue(last);
        }
    }

    private void CheckAddress(Token address)
    {
        if (!IsNumber(address) && (!Lexemes.IsName(address.Span) || symbols.Find(address) is null))
        {
            RefuseValue(address);
        }
    }

    private void CheckConstant(ConstantType type, Token value)
    {
        Token rest = value;
        if (type == ConstantType.Double && DoubleLiteral.TryParse(value.Span, out ulong bits, out _))
        {
            if (Math.Abs(BitConverter.UInt64BitsToDouble(bits)) is var size && !double.IsNormal(size) && size < 1
                && NonzeroDecimal().IsMatch(value.Span))
            {
                Refuse(value, "a double that underflows", "the smallest is about 2.3e-308");
            }
        }
        else if (type == ConstantType.String
            || (type == ConstantType.Char ? ConstantEncoder.IsMeantAsOneCharacter(value.Span) : IsNumber(value)))
        {
            return;
        }
        else if (Lexemes.TakeItem(ref rest, out _))
        {
            Refuse(value, "a list of values", "give each a line of its own, and mind the type words between them");
        }
        else
        {
            RefuseValue(value);
        }
    }

    private void RefuseValue(Token value) => Refuse(
        value,
        Lexemes.IsName(value.Span) && value.Span is not [Syntax.Here] ? "a name in place of a number"
            : Lexemes.LengthOfCharacter(value.Span) == value.Length ? "a character in place of a number"
            : IsNumber(value) ? "a number in place of a character"
            : "an expression",
        Names);

    private void CheckCharacters(Token line, in Statement statement)
    {
        if (dialect == Dialect.Early && statement.Comment.Span is ['#', ..])
        {
            Refuse(statement.Comment.Slice(0, 1), "a '#' comment in the early dialect", "start it with ';'");
        }

        bool isText = statement.Is("string") || statement.Is("char") || statement.Is(Syntax.Include);
        for (int i = 0; i < statement.Comment.Start; i++)
        {
            char c = line.Span[i];
            if (isText && i >= statement.Operands.Start && i < statement.Operands.End)
            {
                continue;
            }

            if (c == ',')
            {
                Refuse(line.Slice(i, 1), "a comma between operands", "part them with spaces");
            }
            else if (Characters.IsBlank(c) && c is not (' ' or (>= '\t' and <= '\r')))
            {
                Refuse(line.Slice(i, 1), $"the special space U+{(int)c:X4}", "retype it as a plain space");
            }
        }
    }
}
