using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Turns the values of a line of data into the next words of a segment.</summary>
internal readonly struct ConstantEncoder(Segment segment, Linker linker, DiagnosticBag diagnostics)
{
    /// <param name="type">Null for raw words.</param>
    public void Encode(ConstantType? type, in Statement statement)
    {
        Token list = statement.Operands;
        if (type == ConstantType.String)
        {
            AddString(statement);
        }
        else if (type == ConstantType.Char && IsMeantAsOneCharacter(list.Span))
        {
            segment.Add(CharOf(statement));
        }
        else if (list.Span.IndexOf(',') < 0
            || (type == ConstantType.Double && DoubleLiteral.TryParse(list.Span, out _, out _)))
        {
            Add(type, list);
        }
        else
        {
            ListChecks.CheckCommas(list, type, diagnostics);
            for (bool goesOn = true; goesOn;)
            {
                goesOn = Lexemes.TakeItem(ref list, out Token item);
                Add(type, item);
            }
        }
    }

    public static string Unescape(ReadOnlySpan<char> text)
    {
        var plain = new StringBuilder(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            int escape = text[i] == '\\' && i + 1 < text.Length ? Syntax.Escapes.IndexOf(text[i + 1]) : -1;
            plain.Append(escape < 0 ? text[i] : Syntax.Escaped[escape]);
            i += escape < 0 ? 0 : 1;
        }

        return plain.ToString();
    }

    /// <summary>Whether the value of a <c>char</c> is neither a list nor an expression, be it sound or not.</summary>
    public static bool IsMeantAsOneCharacter(ReadOnlySpan<char> text) => text is ['\'', ..]
        ? Lexemes.LengthOfCharacter(text) is var length && (length == 0 || length == text.Length)
        : text is [] or [_] or ['"' or > '~', ..];

    private void Add(ConstantType? type, Token value)
    {
        if (type == ConstantType.Double)
        {
            AddPair(DoubleOf(value));
            return;
        }

        bool isNumber = Integers.Parse(value.Span, out bool isNegative, out ulong bits) == Integers.Outcome.Sound;
        if (isNumber && type is ConstantType.UInt32 or ConstantType.UInt64)
        {
            // A typed constant takes a plain number modulo its size.
            bits = isNegative ? 0 - bits : bits;
        }
        else if (!isNumber && !ListChecks.IsOneValue(value, diagnostics))
        {
            bits = 0;
        }
        else if (type is ConstantType.UInt32 or ConstantType.UInt64)
        {
            linker.Defer(value, type == ConstantType.UInt64 ? Field.Pair : Field.Word, segment);
            bits = 0;
        }
        else
        {
            bits = linker.Read(value, type == ConstantType.Char ? Field.Byte : Field.Word, segment);
        }

        segment.Add((uint)bits);
        if (type == ConstantType.UInt64)
        {
            segment.Add((uint)(bits >> 32));
        }
    }

    private void AddPair(ulong value)
    {
        segment.Add((uint)value);
        segment.Add((uint)(value >> 32));
    }

    private void AddString(in Statement statement)
    {
        if (BytesOf(statement, '"', "string") is { } bytes)
        {
            foreach (byte b in bytes)
            {
                segment.Add(b);
            }

            if (statement.Operands.Span[1..^1].IndexOf('"') >= 0)
            {
                ListChecks.CheckInnerQuotes(statement.Operands, diagnostics);
            }
        }

        segment.Add(0);
    }

    private ulong DoubleOf(Token value)
    {
        if (!DoubleLiteral.TryParse(value.Span, out ulong bits, out bool overflows))
        {
            diagnostics.Error(
                value,
                value.IsEmpty ? "a number is missing" : $"{value.Quoted} is not a double",
                "write a number such as 2.5, 1e-3, 0x1.8p1, inf or nan");
        }
        else if (overflows)
        {
            diagnostics.Error(
                value,
                $"{value.Quoted} is too large for a double",
                "the largest is about 1.8e308; for infinity, write inf");
        }

        return bits;
    }

    private byte CharOf(in Statement statement)
    {
        byte[]? bytes = BytesOf(statement, '\'', "char");
        if (bytes is not (null or [_]))
        {
            diagnostics.Error(statement.Operands, $"a char holds one byte, and this has {bytes.Length}", bytes switch
            {
                [(byte)'\\', >= (byte)'0' and <= (byte)'9' or (byte)'x', ..] =>
                    "there are no numeric escapes; write the code as a uint32",
                [>= 0x80, ..] => "a character outside ASCII takes several bytes in UTF-8; use a string",
                [] => null,
                _ => "use a string",
            });
        }

        return bytes is [byte only] ? only : (byte)0;
    }

    /// <summary>The UTF-8 bytes of a quoted literal, or null after an error.</summary>
    private byte[]? BytesOf(in Statement statement, char quote, string type)
    {
        Token literal = statement.Operands;
        ReadOnlySpan<char> text = literal.Span;
        if (text.IsEmpty || text[0] != quote)
        {
            diagnostics.Error(
                literal.Slice(0, Math.Min(1, literal.Length)), $"a {type} stands between {quote} and {quote}");
            return null;
        }

        if (text.Length < 2 || text[^1] != quote)
        {
            ReportUnclosed(statement, quote, type);
            return null;
        }

        CheckCharacters(literal, type);
        return Encoding.UTF8.GetBytes(Unescape(text[1..^1]));
    }

    private void ReportUnclosed(in Statement statement, char quote, string type)
    {
        Token literal = statement.Operands;
        int last = literal.Span.LastIndexOf(quote);
        if (statement.Comment.Span is ['#', ..] && statement.Comment.Span.Count(quote) % 2 == 1)
        {
            diagnostics.Error(
                statement.Comment.Slice(0, 1),
                $"the {type} is not closed: '#' starts a comment even inside quotes",
                @"write \# for the character");
        }
        else if (last > 0)
        {
            diagnostics.Error(
                literal.Slice(last + 1).Trim(), $"unexpected text after the {type}", "a comment starts with '#'");
        }
        else
        {
            diagnostics.Error(literal.Slice(literal.Length - 1), $"the {type} is not closed", $"end it with {quote}");
        }
    }

    // These characters become the program's output, so a guess about them would change what it prints.
    private void CheckCharacters(Token literal, string type)
    {
        ReadOnlySpan<char> text = literal.Span;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] > 0x7f && literal.File.IsEncodingGuessed)
            {
                diagnostics.Add(DiagnosticBag.At(
                    literal.Slice(i, 1),
                    $"the file is not in UTF-8, so the characters of this {type} are ambiguous",
                    "save the file as UTF-8; comments may be in any encoding"));
                return;
            }

            if (text[i] > 0x7f && Characters.IsBlank(text[i]))
            {
                diagnostics.Warning(
                    literal.Slice(i, 1),
                    $"this {type} holds a no-break or other special space (U+{(int)text[i]:X4})",
                    "if it was pasted from a document, retype the space");
                return;
            }
        }
    }
}
