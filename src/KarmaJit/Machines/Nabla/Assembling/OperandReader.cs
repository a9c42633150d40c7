using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla.Assembling;

/// <summary>Reads the operands that need no names: registers, numbers, stacks and places.</summary>
internal sealed class OperandReader(DiagnosticBag diagnostics, Literals literals)
{
    private const string TooWideForArithmetic = "'mov' takes 32 bits: put the number in a register first";
    private const string TooWideForMov = "make it an '.int64' constant, and load that from gs with 'ldw'";

    /// <summary>How an instruction is written, as in <c>ldw rD $N(gs)</c>.</summary>
    public static string UsageOf(InstructionInfo info) =>
        $"write '{string.Join(' ', [info.Name, .. Array.ConvertAll(info.Operands, Example)])}'";

    public Instruction Read(Instruction i, Operand operand, Token text) => operand switch
    {
        Operand.Destination => i with { Destination = Register(text, i) },
        Operand.Left when IsNumber(text) =>
            i with { LeftNumber = (short)literals.Signed(text.Slice(1), 16, TooWideForArithmetic) },
        Operand.Right when IsNumber(text) =>
            i with { RightNumber = (int)literals.Signed(text.Slice(1), 16, TooWideForArithmetic) },
        Operand.WideRight when IsNumber(text) =>
            i with { RightNumber = (int)literals.Signed(text.Slice(1), 32, TooWideForMov) },
        Operand.Left => i with { LeftRegister = RegisterOrNumber(text, i) },
        Operand.Right or Operand.WideRight => i with { RightRegister = RegisterOrNumber(text, i) },
        Operand.LeftRegister => i with { LeftRegister = Register(text, i) },
        Operand.RightRegister => i with { RightRegister = Register(text, i) },
        Operand.Stack => i with { IsLocal = IsLocal(text, i) },
        _ => Place(i, text),
    };

    private static string Example(Operand operand) => operand switch
    {
        Operand.Destination => "rD",
        Operand.LeftRegister => "rA",
        Operand.RightRegister => "rB",
        Operand.Left => "rA|$N",
        Operand.Right or Operand.WideRight => "rB|$N",
        Operand.Stack => "ls|gs",
        Operand.Place => "$N(ls)|rB(ls)|$N(gs)|rB(gs)",
        Operand.Label => "LABEL",
        _ => "FUNCTION",
    };

    private static bool IsNumber(Token text) => text.Span is ['$', ..];

    private Instruction Place(Instruction i, Token text)
    {
        int open = text.Span.IndexOf('(');
        if (open < 1 || text.Span[^1] != ')')
        {
            diagnostics.Error(text, $"{text.Quoted} is not a place in a stack", UsageOf(i.Info));
            return i;
        }

        Token offset = text.Slice(0, open);
        const string Help = "an offset counts bytes from the bottom of the stack";
        i = IsNumber(offset)
            ? i with { RightNumber = (int)literals.Integer(offset.Slice(1), 0, uint.MaxValue, Help) }
            : i with { RightRegister = RegisterOrNumber(offset, i) };
        return i with { IsLocal = IsLocal(text.Slice(open + 1, text.Length - open - 2), i) };
    }

    private bool IsLocal(Token text, Instruction i)
    {
        if (!Syntax.Is(text, "ls") && !Syntax.Is(text, "gs"))
        {
            diagnostics.Error(text, $"{text.Quoted} is not a stack", UsageOf(i.Info));
        }

        return Syntax.Is(text, "ls");
    }

    private byte RegisterOrNumber(Token text, Instruction i)
    {
        if (text.Span is [>= '0' and <= '9', ..] or ['-' or '+', >= '0' and <= '9', ..])
        {
            diagnostics.Error(text, "a number starts with '$'", $"write {Characters.Quote("$" + text.Text)}");
            return 0;
        }

        return Register(text, i);
    }

    private byte Register(Token text, Instruction i)
    {
        if (text.Span is not ['r' or 'R', _, ..] || text.Span[1..].ContainsAnyExceptInRange('0', '9'))
        {
            diagnostics.Error(
                text,
                IsNumber(text)
                    ? $"'{i.Info.Name}' takes a register here, not a number"
                    : $"{text.Quoted} is not a register",
                UsageOf(i.Info));
        }
        else if (byte.TryParse(text.Span[1..], provider: null, out byte register) && register < NablaMachine.Registers)
        {
            return register;
        }
        else
        {
            diagnostics.Error(
                text, $"there is no register {text.Quoted}", $"the registers are r0 to r{NablaMachine.Registers - 1}");
        }

        return 0;
    }
}
