using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karambit.Basic;

/// <summary>A variable, by its address, or a number.</summary>
internal readonly record struct Term(bool IsVariable, int Value)
{
    private const int FirstVariable = 0x0100;

    /// <summary>Takes a variable, and returns its address.</summary>
    public static int ReadVariable(LineScanner line) => line.Next.Span is [char letter] && char.IsAsciiLetter(letter)
        ? FirstVariable + char.ToUpperInvariant(line.Take().Span[0]) - 'A'
        : throw line.Expected("a variable", "the variables are the single letters A to Z");

    public static Term Read(LineScanner line) => line.Next.Span switch
    {
        [(>= '0' and <= '9') or '-', ..] => new Term(IsVariable: false, line.TakeNumber("a number", 0, byte.MaxValue)),
        [char first, ..] when char.IsLetter(first) => new Term(IsVariable: true, ReadVariable(line)),
        _ => throw line.Expected("a number or a variable", Expression.Forms),
    };
}

/// <summary>A term, or a variable plus or minus a term.</summary>
internal sealed record Expression(Term Left, bool Subtracts = false, Term? Right = null)
{
    public const string Forms = "an expression is a number, a variable, or a variable plus or minus one of those";

    // No statement keeps a value here.
    private const int Scratch = 3;

    public static Expression Read(LineScanner line)
    {
        var expression = new Expression(Term.Read(line));
        if (expression.Left.IsVariable && line.Next.Span is "+" or "-")
        {
            expression = expression with { Subtracts = line.Take().Span is "-", Right = Term.Read(line) };
        }

        return line.Next.Span is "+" or "-" or "*" or "/" or "%" or "("
            ? throw new SyntaxException(line.Next, $"{line.Next.Quoted} cannot stand here", Forms)
            : expression;
    }

    /// <summary>Emits code that leaves the value in a register, and changes no other but R3.</summary>
    public void Compile(ByteAssembly assembly, Token source, int register)
    {
        assembly.Emit(source, Left.IsVariable ? Opcode.Ldm : Opcode.Ldi, register, Left.Value);
        if (Right is { IsVariable: true } variable)
        {
            assembly.Emit(source, Opcode.Ldm, Scratch, variable.Value);
            assembly.Emit(source, Subtracts ? Opcode.Sub : Opcode.Add, register, Scratch);
        }
        else if (Right is { } number)
        {
            assembly.Emit(source, Subtracts ? Opcode.Subi : Opcode.Addi, register, number.Value);
        }
    }
}
