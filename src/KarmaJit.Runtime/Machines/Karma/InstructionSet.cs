namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>How the 24 bits below the opcode are divided.</summary>
internal enum Format
{
    /// <summary>A register and a 20-bit address.</summary>
    RM,

    /// <summary>Two registers and a signed 16-bit modifier.</summary>
    RR,

    /// <summary>A register and a signed 20-bit immediate.</summary>
    RI,

    /// <summary>A 20-bit address.</summary>
    J,
}

/// <summary>What an instruction does with a register that it names.</summary>
[Flags]
internal enum Use
{
    None = 0,
    Read = 1,
    Write = 2,
    Update = Read | Write,

    /// <summary>The next register takes part too, as the high half.</summary>
    Pair = 4,
}

/// <summary>One row of the instruction table.</summary>
/// <param name="Effect">For people, in terms of the receiver r, the source s and the second operand's value x.</param>
internal sealed record InstructionInfo(
    Opcode Opcode, string Name, Format Format, Use Receiver, Use Source, string Effect);

/// <summary>The one table of instructions, for the assembler, the decoder, the disassembler and editors.</summary>
internal static class InstructionSet
{
    /// <summary>The rows, indexed by <see cref="Opcode"/>.</summary>
    public static readonly InstructionInfo[] All =
    [
        new(Opcode.Halt, "halt", Format.RI, Use.None, Use.None,
            "Waits for a signal. To end the program, use `syscall r0 0`."),
        new(Opcode.Syscall, "syscall", Format.RI, Use.Read, Use.None, "Makes the system call x with r."),
        new(Opcode.Add, "add", Format.RR, Use.Update, Use.Read, "r = r + x."),
        new(Opcode.Addi, "addi", Format.RI, Use.Update, Use.None, "r = r + x."),
        new(Opcode.Sub, "sub", Format.RR, Use.Update, Use.Read, "r = r - x."),
        new(Opcode.Subi, "subi", Format.RI, Use.Update, Use.None, "r = r - x."),
        new(Opcode.Mul, "mul", Format.RR, Use.Update | Use.Pair, Use.Read, "The pair at r = r * x."),
        new(Opcode.Muli, "muli", Format.RI, Use.Update | Use.Pair, Use.None, "The pair at r = r * x."),
        new(Opcode.Div, "div", Format.RR, Use.Update | Use.Pair, Use.Read,
            "Divides the pair at r by x. r gets the quotient, and the next register the remainder."),
        new(Opcode.Divi, "divi", Format.RI, Use.Update | Use.Pair, Use.None,
            "Divides the pair at r by x. r gets the quotient, and the next register the remainder."),
        new(Opcode.Not, "not", Format.RI, Use.Update, Use.None, "Inverts every bit of r. The number is ignored."),
        new(Opcode.Shl, "shl", Format.RR, Use.Update, Use.Read, "r = r shifted left by x bits, 0 to 31."),
        new(Opcode.Shli, "shli", Format.RI, Use.Update, Use.None, "r = r shifted left by x bits, 0 to 31."),
        new(Opcode.Shr, "shr", Format.RR, Use.Update, Use.Read, "r = r shifted right by x bits, 0 to 31, unsigned."),
        new(Opcode.Shri, "shri", Format.RI, Use.Update, Use.None, "r = r shifted right by x bits, 0 to 31, unsigned."),
        new(Opcode.And, "and", Format.RR, Use.Update, Use.Read, "r = r and x, bit by bit."),
        new(Opcode.Andi, "andi", Format.RI, Use.Update, Use.None, "r = r and x, bit by bit."),
        new(Opcode.Or, "or", Format.RR, Use.Update, Use.Read, "r = r or x, bit by bit."),
        new(Opcode.Ori, "ori", Format.RI, Use.Update, Use.None, "r = r or x, bit by bit."),
        new(Opcode.Xor, "xor", Format.RR, Use.Update, Use.Read, "r = r xor x, bit by bit."),
        new(Opcode.Xori, "xori", Format.RI, Use.Update, Use.None, "r = r xor x, bit by bit."),
        new(Opcode.Itod, "itod", Format.RR, Use.Write | Use.Pair, Use.Read,
            "The pair at r = x, unsigned, as a double."),
        new(Opcode.Dtoi, "dtoi", Format.RR, Use.Write, Use.Read | Use.Pair,
            "r = the double in the pair at s, rounded down."),
        new(Opcode.Addd, "addd", Format.RR, Use.Update | Use.Pair, Use.Read | Use.Pair,
            "Adds the double in the pair at s to that at r."),
        new(Opcode.Subd, "subd", Format.RR, Use.Update | Use.Pair, Use.Read | Use.Pair,
            "Subtracts the double in the pair at s from that at r."),
        new(Opcode.Muld, "muld", Format.RR, Use.Update | Use.Pair, Use.Read | Use.Pair,
            "Multiplies the double in the pair at r by that at s."),
        new(Opcode.Divd, "divd", Format.RR, Use.Update | Use.Pair, Use.Read | Use.Pair,
            "Divides the double in the pair at r by that at s."),
        new(Opcode.Cmp, "cmp", Format.RR, Use.Read, Use.Read, "Compares r with x, unsigned, and sets the flags."),
        new(Opcode.Cmpi, "cmpi", Format.RI, Use.Read, Use.None, "Compares r with x, unsigned, and sets the flags."),
        new(Opcode.Cmpd, "cmpd", Format.RR, Use.Read | Use.Pair, Use.Read | Use.Pair,
            "Compares the doubles in the pairs at r and s, and sets the flags."),
        new(Opcode.Jmp, "jmp", Format.J, Use.None, Use.None, "Jumps to x."),
        new(Opcode.Jne, "jne", Format.J, Use.None, Use.None, "Jumps to x if the last comparison gave not equal."),
        new(Opcode.Jeq, "jeq", Format.J, Use.None, Use.None, "Jumps to x if the last comparison gave equal."),
        new(Opcode.Jle, "jle", Format.J, Use.None, Use.None, "Jumps to x if the last comparison gave less or equal."),
        new(Opcode.Jl, "jl", Format.J, Use.None, Use.None, "Jumps to x if the last comparison gave less."),
        new(Opcode.Jge, "jge", Format.J, Use.None, Use.None,
            "Jumps to x if the last comparison gave greater or equal."),
        new(Opcode.Jg, "jg", Format.J, Use.None, Use.None, "Jumps to x if the last comparison gave greater."),
        new(Opcode.Push, "push", Format.RI, Use.Read, Use.None,
            "Stores r + x in the cell at r14, and lowers r14 by 1."),
        new(Opcode.Pop, "pop", Format.RI, Use.Write, Use.None, "Raises r14 by 1. Then r = the cell at r14, plus x."),
        new(Opcode.Lc, "lc", Format.RI, Use.Write, Use.None, "r = x."),
        new(Opcode.La, "la", Format.RM, Use.Write, Use.None, "r = the address x."),
        new(Opcode.Mov, "mov", Format.RR, Use.Write, Use.Read, "r = x."),
        new(Opcode.Load, "load", Format.RM, Use.Write, Use.None, "r = the cell at x."),
        new(Opcode.Load2, "load2", Format.RM, Use.Write | Use.Pair, Use.None,
            "The pair at r = the pair of cells at x."),
        new(Opcode.Store, "store", Format.RM, Use.Read, Use.None, "The cell at x = r."),
        new(Opcode.Store2, "store2", Format.RM, Use.Read | Use.Pair, Use.None,
            "The pair of cells at x = the pair at r."),
        new(Opcode.Loadr, "loadr", Format.RR, Use.Write, Use.Read, "r = the cell at x."),
        new(Opcode.Loadr2, "loadr2", Format.RR, Use.Write | Use.Pair, Use.Read,
            "The pair at r = the pair of cells at x."),
        new(Opcode.Storer, "storer", Format.RR, Use.Read, Use.Read, "The cell at x = r."),
        new(Opcode.Storer2, "storer2", Format.RR, Use.Read | Use.Pair, Use.Read,
            "The pair of cells at x = the pair at r."),
        new(Opcode.Prc, "prc", Format.J, Use.None, Use.None,
            "Opens a frame for a call's arguments: pushes r13, and sets r13 = r14."),
        new(Opcode.Call, "call", Format.RR, Use.Write, Use.Read,
            "Calls the function at x, as `calli` does. Then r = the return address."),
        new(Opcode.Calli, "calli", Format.J, Use.None, Use.None,
            "Pushes the return address and jumps to x. A framed call also opens a frame."),
        new(Opcode.Ret, "ret", Format.J, Use.None, Use.None,
            "Returns, and drops x arguments from the stack. A framed return drops its frames instead."),
    ];
}
