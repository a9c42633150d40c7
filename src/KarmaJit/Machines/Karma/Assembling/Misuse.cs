using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Works out what a faulty line was meant to say.</summary>
internal static class Misuse
{
    public const string FirstArgument = "'r14 1' is the return address, and the first argument is at 'r14 2'. "
        + Ancestor.Note;

    /// <summary>Reports an instruction with too few or too many operands, or with those of another machine.</summary>
    public static void Report(
        InstructionInfo info, in Statement statement, SourceDialect dialect, DiagnosticBag diagnostics)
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
            Format.RI => ("a register and a number", info.Opcode == Opcode.Syscall ? "r0 102" : "r0 0"),
            _ when info.Opcode is Opcode.Ret or Opcode.Prc => ("a number", "0"),
            _ => ("an address", "main"),
        };
        Hint? help = HelpForOperands(info, statement.Code, words, dialect.Dialect)
            ?? ForeignLine.Translate(statement, dialect.Dialect)
            ?? $"for example, '{info.Name} {example}'";
        Token at = words.Count == 0 ? statement.Keyword : statement.Operands;
        diagnostics.Error(at, $"'{info.Name}' takes {takes}", help);
    }

    /// <summary>Reports a line that starts with no known word.</summary>
    public static void ReportUnknown(in Statement statement, SourceDialect dialect, DiagnosticBag diagnostics)
    {
        Token keyword = statement.Keyword;
        if (!ReportForeignComment(statement, dialect, diagnostics))
        {
            IEnumerable<string> known = InstructionSet.All
                .Where(info => dialect.Dialect.CodeOf(info.Opcode) >= 0).Select(info => info.Name);
            Hint? help = ForeignLine.Translate(statement, dialect.Dialect)
                ?? Hint.Respell(keyword, [.. known, .. Syntax.Types, .. Syntax.Directives]);
            if (statement.Operands.FirstWord(out _).Text.ToLowerInvariant() is "equ" or ['=', ..])
            {
                help = ForeignNames.AdviceOn("equ");
            }
            else if (statement.Operands.Span is [':', ..]
                || (statement.Operands.IsEmpty && statement.Labels.IsEmpty && (help is null || statement.Is("loop"))))
            {
                help = "a label has a colon right after its name";
            }

            diagnostics.Error(keyword, $"unknown instruction {keyword.Quoted}", help);
        }
    }

    /// <summary>What to write for a register that stands where an immediate should.</summary>
    public static Hint? HelpForRegister(InstructionInfo info, Token code, Token receiver, Token register) =>
        WithRegister(info) is { } other
            ? Hint.Write(code, $"{other.Name} {receiver} {register} 0", "with a register, ")
            : null;

    /// <summary>The slips of someone who writes Karma, and not another language.</summary>
    private static Hint? HelpForOperands(InstructionInfo info, Token code, List<string> words, Dialect dialect)
    {
        string given = string.Join(' ', words);
        return words is not [var first, ..] || !IsRegister(first) ? null : (info.Format, words) switch
        {
            (Format.J, [_, var count]) when info.Opcode == Opcode.Ret =>
                Hint.Write(code, $"ret {count}", after: ", with no register. " + Ancestor.Note),
            (Format.RM, [_, var source, var offset]) when IsRegister(source) && info.Opcode != Opcode.La => Hint.Write(
                code,
                $"{ThroughRegister(info)} {given}",
                $"to {info.Name.TrimEnd('2')} through a register, ",
                !dialect.HasFrames && Syntax.RegisterNamed(source) == KarmaMachine.StackPointer && offset == "1"
                    ? "; but " + FirstArgument
                    : ""),
            (Format.RR, [_, var source]) when IsRegister(source) =>
                Hint.Write(code, $"{info.Name} {given} 0", "the modifier is required: "),
            (Format.RR, [_, var value]) when Integers.StartsLikeOne(value) && WithImmediate(info) is { } other =>
                Hint.Write(code, $"{other.Name} {given}", "with a number, "),

            // With any other number, 'addi r0 r1 5' is RISC-V's r0 = r1 + 5.
            (Format.RI, [_, var source, "0"]) when IsRegister(source) && WithRegister(info) is { } other =>
                Hint.Write(code, $"{other.Name} {given}", "with a register, "),
            (Format.RI, [_]) when info.Opcode != Opcode.Syscall =>
                Hint.Write(code, $"{info.Name} {given} 0", "the number is required, even where it is ignored: "),
            _ => null,
        };
    }

    private static bool ReportForeignComment(in Statement statement, SourceDialect dialect, DiagnosticBag diagnostics)
    {
        Token code = statement.Code;
        int semicolon = code.Span.IndexOf(';');
        int slashes = code.Span.IndexOf("//");
        if (semicolon >= 0)
        {
            string message = $"a comment starts with '#' in the {dialect.Dialect} dialect, not with ';'";
            diagnostics.Error(code.Slice(semicolon, 1), message, dialect.Explanation);
        }
        else if (slashes >= 0)
        {
            char start = dialect.Dialect == Dialect.Early ? ';' : '#';
            diagnostics.Error(code.Slice(slashes, 2), $"a comment starts with '{start}', not with '//'");
        }

        return semicolon >= 0 || slashes >= 0;
    }

    private static bool IsRegister(string word) => Syntax.RegisterNamed(word) >= 0;

    private static string ThroughRegister(InstructionInfo info) =>
        info.Name.TrimEnd('2') + (info.Name.EndsWith('2') ? "r2" : "r");

    private static InstructionInfo? WithImmediate(InstructionInfo info) =>
        Syntax.InstructionNamed(info.Opcode == Opcode.Mov ? "lc" : info.Name + "i") is { Format: Format.RI } other
            ? other
            : null;

    private static InstructionInfo? WithRegister(InstructionInfo info) =>
        Array.Find(InstructionSet.All, other => WithImmediate(other) == info);
}
