using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Works out what a faulty line was meant to say.</summary>
internal static class Misuse
{
    public const string FirstArgument = "'r14 1' is the return address, and the first argument is at 'r14 2'";

    /// <summary>Reports an instruction with too few or too many operands.</summary>
    public static void Report(InstructionInfo info, in Statement statement, SourceDialect dialect, DiagnosticBag diagnostics)
    {
        if (ReportForeignComment(statement, dialect, diagnostics))
        {
            return;
        }

        var words = new List<string>();
        for (Token rest = statement.Operands; rest.FirstWord(out rest, ',') is { IsEmpty: false } word;)
        {
            words.Add(word.Text);
        }

        (string takes, string example) = info.Format switch
        {
            Format.RM => ("a register and an address", "r0 total"),
            Format.RR => ("two registers and a modifier", "r0 r1 0"),
            Format.RI => ("a register and a number", "r0 0"),
            _ when info.Opcode is Opcode.Ret or Opcode.Prc => ("a number", "0"),
            _ => ("an address", "main"),
        };
        string given = string.Join(' ', words);
        Token code = statement.Code;
        Hint? help = (info.Format, words) switch
        {
            (Format.RM, [_, string source, string offset]) when Syntax.RegisterNamed(source) >= 0 && info.Opcode != Opcode.La =>
                Hint.Write(code, $"{ThroughRegister(info)} {given}", $"to {info.Name.TrimEnd('2')} through a register, ",
                    !dialect.Dialect.HasFrames && Syntax.RegisterNamed(source) == KarmaMachine.StackPointer && offset == "1" ? "; but " + FirstArgument : ""),
            (Format.RR, [_, string source]) when Syntax.RegisterNamed(source) >= 0 => Hint.Write(code, $"{info.Name} {given} 0", "the modifier is required: "),
            (Format.RR, [_, string value]) when Integers.StartsLikeOne(value) && WithImmediate(info) is { } other => Hint.Write(code, $"{other.Name} {given}", "with a number, "),
            (Format.RI, [_, string source, _]) when Syntax.RegisterNamed(source) >= 0 && WithRegister(info) is { } other => Hint.Write(code, $"{other.Name} {given}", "with a register, "),
            (Format.RI, [string receiver]) when Syntax.RegisterNamed(receiver) >= 0 => Hint.Write(code, $"{info.Name} {given} 0", "the number is required, even where it is ignored: "),
            _ => $"for example, '{info.Name} {example}'",
        };
        diagnostics.Error(words.Count == 0 ? statement.Keyword : statement.Operands, $"'{info.Name}' takes {takes}", help);
    }

    /// <summary>Reports a line that starts with no known word.</summary>
    public static void ReportUnknown(in Statement statement, SourceDialect dialect, DiagnosticBag diagnostics)
    {
        Token keyword = statement.Keyword;
        if (keyword.Span.Contains(':'))
        {
            diagnostics.Error(keyword, "two labels in a row", "an instruction or constant takes one label");
        }
        else if (!ReportForeignComment(statement, dialect, diagnostics))
        {
            IEnumerable<string> known = InstructionSet.All.Where(info => dialect.Dialect.CodeOf(info.Opcode) >= 0).Select(info => info.Name);
            Hint? suggestion = Hint.Respell(keyword, [.. known, .. Syntax.Types, Syntax.Include, Syntax.End]);
            bool mayBeLabel = statement.Operands.Span is [':', ..] || (statement.Operands.IsEmpty && statement.Label.IsEmpty && suggestion is null);
            diagnostics.Error(keyword, $"unknown instruction {keyword.Quoted}", mayBeLabel ? "a label has a colon right after its name" : suggestion);
        }
    }

    public static Hint? HelpForImmediate(InstructionInfo info, Token code, Token receiver, Token operand, Dialect dialect)
    {
        if (Syntax.RegisterNamed(operand.Span) >= 0)
        {
            return WithRegister(info) is { } other ? Hint.Write(code, $"{other.Name} {receiver} {operand} 0", "with a register, ") : null;
        }

        return operand.Span[0] == '\'' ? "write the character's code"
            : info.Opcode == Opcode.Lc && dialect.CodeOf(Opcode.La) >= 0 ? Hint.Write(code, $"la {receiver} {operand}", "for a label's address, ")
            : "a label may stand only where an address does";
    }

    private static bool ReportForeignComment(in Statement statement, SourceDialect dialect, DiagnosticBag diagnostics)
    {
        Token code = statement.Code;
        int semicolon = code.Span.IndexOf(';');
        int slashes = code.Span.IndexOf("//");
        if (semicolon >= 0)
        {
            diagnostics.Error(code.Slice(semicolon, 1), $"a comment starts with '#' in the {dialect.Dialect} dialect, not with ';'", dialect.Explanation);
        }
        else if (slashes >= 0)
        {
            diagnostics.Error(code.Slice(slashes, 2), $"a comment starts with '{(dialect.Dialect == Dialect.Early ? ';' : '#')}', not with '//'");
        }

        return semicolon >= 0 || slashes >= 0;
    }

    private static string ThroughRegister(InstructionInfo info) => info.Name.TrimEnd('2') + (info.Name.EndsWith('2') ? "r2" : "r");

    private static InstructionInfo? WithImmediate(InstructionInfo info) =>
        Syntax.InstructionNamed(info.Opcode == Opcode.Mov ? "lc" : info.Name + "i") is { Format: Format.RI } other ? other : null;

    private static InstructionInfo? WithRegister(InstructionInfo info) => Array.Find(InstructionSet.All, other => WithImmediate(other) == info);
}
