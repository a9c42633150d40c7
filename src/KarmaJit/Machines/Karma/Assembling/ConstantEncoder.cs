using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Turns the value of a constant into words.</summary>
internal sealed class ConstantEncoder(Segment constants, DiagnosticBag diagnostics)
{
    public void Encode(ConstantType type, in Statement statement)
    {
        switch (type)
        {
            case ConstantType.UInt32:
                constants.Add((uint)Integers.Wrapped(statement.Operands, diagnostics));
                break;
            case ConstantType.UInt64:
                AddPair(Integers.Wrapped(statement.Operands, diagnostics));
                break;
            case ConstantType.Double:
                AddPair(DoubleOf(statement.Operands));
                break;
            case ConstantType.Char:
                constants.Add(CharOf(statement));
                break;
            default:
                foreach (byte b in BytesOf(statement, '"', "string") ?? [])
                {
                    constants.Add(b);
                }

                constants.Add(0);
                break;
        }
    }

    private void AddPair(ulong value)
    {
        constants.Add((uint)value);
        constants.Add((uint)(value >> 32));
    }

    private ulong DoubleOf(Token value)
    {
        if (!DoubleLiteral.TryParse(value.Span, out ulong bits, out bool overflows))
        {
            diagnostics.Error(
                value,
                value.IsEmpty ? "a number is missing" : $"{value.Quoted} is not a double",
                value.Span.Contains(',')
                    ? "the decimal separator is a point"
                    : "write a number such as 2.5, 1e-3, 0x1.8p1, inf or nan");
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

    private static string Unescape(ReadOnlySpan<char> text)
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
}
