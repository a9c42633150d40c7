using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Turns an instruction into the next word of the code.</summary>
internal sealed class InstructionEncoder(Segment code, Linker linker, SourceDialect dialect, DiagnosticBag diagnostics)
{
    public uint Encode(InstructionInfo info, in Statement statement)
    {
        int opcode = dialect.Dialect.CodeOf(info.Opcode);
        if (opcode < 0)
        {
            diagnostics.Error(
                statement.Keyword, $"the {dialect.Dialect} dialect has no '{info.Name}'", dialect.Explanation);
            return 0;
        }

        Token last = LastOperand(info, statement, out Token first, out Token second);
        Field field = FieldOf(info);
        bool isNumber = linker.TryReadNumber(last, field, code, out uint word);
        if (!isNumber && !IsValue(info, last))
        {
            Misuse.Report(info, statement, dialect, diagnostics);
            return 0;
        }

        word |= (uint)opcode << 24;
        word |= info.Format == Format.J ? 0 : Register(first) << 20;
        word |= info.Format == Format.RR ? Register(second) << 16 : 0;
        if (isNumber)
        {
            return word;
        }

        if (info.Format == Format.RI && Syntax.RegisterNamed(last.Span) >= 0)
        {
            diagnostics.Error(
                last,
                $"'{info.Name}' takes a number here, not {last.Quoted}",
                Misuse.HelpForRegister(info, statement.Code, first, last));
        }
        else
        {
            linker.Defer(last, field, code);
        }

        return word;
    }

    /// <summary>All that follows the registers, which an expression may fill with blanks; and the registers.</summary>
    public static Token LastOperand(InstructionInfo info, in Statement statement, out Token first, out Token second)
    {
        Token rest = statement.Operands;
        first = info.Format == Format.J ? default : rest.FirstWord(out rest, ',');
        second = info.Format == Format.RR ? rest.FirstWord(out rest, ',') : default;
        Token last = rest.FirstWord(out rest, ',');
        return rest.IsEmpty || rest.FirstWord(out _, ',').IsEmpty ? last : last.Through(rest);
    }

    private static Field FieldOf(InstructionInfo info) => info.Format switch
    {
        Format.RR => Field.Modifier,
        Format.RI => info.Opcode == Opcode.Syscall ? Field.SystemCall : Field.Immediate,
        _ => Field.Address,
    };

    // Not so an operand too many, the third register of 'add r0 r1 r2', or the '[r1]' and '4(r1)' of other machines.
    private static bool IsValue(InstructionInfo info, Token last)
    {
        if (Lexemes.IsName(last.Span))
        {
            return info.Format != Format.RR || Syntax.RegisterNamed(last.Span) < 0;
        }

        bool followsValue = false;
        for (Token rest = last; Lexemes.First(rest, out rest) is { IsEmpty: false } lexeme;)
        {
            bool isValue = Lexemes.IsValue(lexeme);
            if (lexeme.Span is ['[' or ']' or ',' or ';' or '$'] or ['/', '/'] || Syntax.RegisterNamed(lexeme.Span) >= 0
                || (followsValue && (isValue || lexeme.Span is ['('])))
            {
                return false;
            }

            followsValue = isValue || lexeme.Span is [')'];
        }

        return !last.IsEmpty;
    }

    private uint Register(Token operand)
    {
        int register = Syntax.RegisterNamed(operand.Span);
        if (register < 0)
        {
            diagnostics.Error(operand, $"{operand.Quoted} is not a register", "the registers are r0 to r15");
        }

        return (uint)Math.Max(register, 0);
    }
}
