using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Turns an instruction into a word.</summary>
internal sealed class InstructionEncoder(SourceDialect dialect, DiagnosticBag diagnostics)
{
    public const int MaxImmediate = (1 << 19) - 1;

    /// <summary>The system calls that the source has declared so far, for a host to serve.</summary>
    public HashSet<long> HostCalls { get; } = [];

    /// <param name="info">The instruction.</param>
    /// <param name="statement">Its line.</param>
    /// <param name="label">The label whose address the word still lacks; empty if there is none.</param>
    public uint Encode(InstructionInfo info, in Statement statement, out Token label)
    {
        label = default;
        int code = dialect.Dialect.CodeOf(info.Opcode);
        if (code < 0)
        {
            diagnostics.Error(
                statement.Keyword, $"the {dialect.Dialect} dialect has no '{info.Name}'", dialect.Explanation);
            return 0;
        }

        Token first = statement.Operands.FirstWord(out Token rest, ',');
        Token second = info.Format == Format.RR ? rest.FirstWord(out rest, ',') : first;
        Token last = info.Format == Format.J ? first : rest.FirstWord(out rest, ',');
        if (last.IsEmpty || !rest.FirstWord(out _, ',').IsEmpty || IsForeign(info, last))
        {
            Misuse.Report(info, statement, dialect, diagnostics);
            return 0;
        }

        return ((uint)code << 24) | info.Format switch
        {
            Format.RM => (Register(first) << 20) | Address(last, out label),
            Format.RR => (Register(first) << 20) | (Register(second) << 16) | Modifier(last),
            Format.RI => (Register(first) << 20) | Immediate(info, statement, first, last),
            _ => Address(last, out label),
        };
    }

    /// <summary>A number's value, or zero and the <paramref name="label"/> that stands for one.</summary>
    public uint Address(Token operand, out Token label)
    {
        bool isNumber = Integers.StartsLikeOne(operand.Span);
        label = isNumber ? default : operand;
        return isNumber ? (uint)Integers.InRange(operand, 0, Instruction.AddressMask, "an address", diagnostics) : 0;
    }

    // The third register of 'add r0 r1 r2', or the address of 'load r0 [r1]' or 'load r0 4(r1)'.
    private static bool IsForeign(InstructionInfo info, Token last) =>
        last.Span[^1] is ']' or ')'
        || (info.Format == Format.RR && !Integers.StartsLikeOne(last.Span) && Syntax.RegisterNamed(last.Span) >= 0);

    private uint Register(Token operand)
    {
        int register = Syntax.RegisterNamed(operand.Span);
        if (register < 0)
        {
            diagnostics.Error(operand, $"{operand.Quoted} is not a register", "the registers are r0 to r15");
        }

        return (uint)Math.Max(register, 0);
    }

    private uint Modifier(Token operand) =>
        (uint)Integers.InRange(operand, short.MinValue, short.MaxValue, "a modifier", diagnostics)
            & Instruction.ModifierMask;

    private uint Immediate(InstructionInfo info, in Statement statement, Token receiver, Token operand)
    {
        if (!Integers.StartsLikeOne(operand.Span))
        {
            diagnostics.Error(
                operand,
                $"'{info.Name}' takes a number here, not {operand.Quoted}",
                Misuse.HelpForImmediate(info, statement.Code, receiver, operand, dialect.Dialect));
            return 0;
        }

        long value = Integers.InRange(
            operand,
            ~MaxImmediate,
            MaxImmediate,
            "an immediate",
            diagnostics,
            "put a larger number in a uint32 constant, and 'load' it");
        if (info.Opcode == Opcode.Syscall && !Syntax.IsListed((Syscall)value) && !HostCalls.Contains(value))
        {
            string help = $"the codes are 0, and 100 to 105; if a host serves it, write '.syscall {value}' above";
            Diagnostic unknown = DiagnosticBag.At(operand, $"there is no system call {operand.Text}", help);
            diagnostics.Add(unknown with { IsWarning = dialect.Dialect.HasFrames });
        }

        return (uint)value & Instruction.AddressMask;
    }
}
