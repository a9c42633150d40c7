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
internal sealed record InstructionInfo(Opcode Opcode, string Name, Format Format, Use Receiver = Use.None, Use Source = Use.None);

/// <summary>The one table of instructions, which the assembler, the decoder and the disassembler all consult.</summary>
internal static class InstructionSet
{
    /// <summary>The rows, indexed by <see cref="Opcode"/>.</summary>
    public static readonly InstructionInfo[] All =
    [
        new(Opcode.Halt, "halt", Format.RI),
        new(Opcode.Syscall, "syscall", Format.RI, Use.Read),
        new(Opcode.Add, "add", Format.RR, Use.Update, Use.Read),
        new(Opcode.Addi, "addi", Format.RI, Use.Update),
        new(Opcode.Sub, "sub", Format.RR, Use.Update, Use.Read),
        new(Opcode.Subi, "subi", Format.RI, Use.Update),
        new(Opcode.Mul, "mul", Format.RR, Use.Update | Use.Pair, Use.Read),
        new(Opcode.Muli, "muli", Format.RI, Use.Update | Use.Pair),
        new(Opcode.Div, "div", Format.RR, Use.Update | Use.Pair, Use.Read),
        new(Opcode.Divi, "divi", Format.RI, Use.Update | Use.Pair),
        new(Opcode.Not, "not", Format.RI, Use.Update),
        new(Opcode.Shl, "shl", Format.RR, Use.Update, Use.Read),
        new(Opcode.Shli, "shli", Format.RI, Use.Update),
        new(Opcode.Shr, "shr", Format.RR, Use.Update, Use.Read),
        new(Opcode.Shri, "shri", Format.RI, Use.Update),
        new(Opcode.And, "and", Format.RR, Use.Update, Use.Read),
        new(Opcode.Andi, "andi", Format.RI, Use.Update),
        new(Opcode.Or, "or", Format.RR, Use.Update, Use.Read),
        new(Opcode.Ori, "ori", Format.RI, Use.Update),
        new(Opcode.Xor, "xor", Format.RR, Use.Update, Use.Read),
        new(Opcode.Xori, "xori", Format.RI, Use.Update),
        new(Opcode.Itod, "itod", Format.RR, Use.Write | Use.Pair, Use.Read),
        new(Opcode.Dtoi, "dtoi", Format.RR, Use.Write, Use.Read | Use.Pair),
        new(Opcode.Addd, "addd", Format.RR, Use.Update | Use.Pair, Use.Read | Use.Pair),
        new(Opcode.Subd, "subd", Format.RR, Use.Update | Use.Pair, Use.Read | Use.Pair),
        new(Opcode.Muld, "muld", Format.RR, Use.Update | Use.Pair, Use.Read | Use.Pair),
        new(Opcode.Divd, "divd", Format.RR, Use.Update | Use.Pair, Use.Read | Use.Pair),
        new(Opcode.Cmp, "cmp", Format.RR, Use.Read, Use.Read),
        new(Opcode.Cmpi, "cmpi", Format.RI, Use.Read),
        new(Opcode.Cmpd, "cmpd", Format.RR, Use.Read | Use.Pair, Use.Read | Use.Pair),
        new(Opcode.Jmp, "jmp", Format.J),
        new(Opcode.Jne, "jne", Format.J),
        new(Opcode.Jeq, "jeq", Format.J),
        new(Opcode.Jle, "jle", Format.J),
        new(Opcode.Jl, "jl", Format.J),
        new(Opcode.Jge, "jge", Format.J),
        new(Opcode.Jg, "jg", Format.J),
        new(Opcode.Push, "push", Format.RI, Use.Read),
        new(Opcode.Pop, "pop", Format.RI, Use.Write),
        new(Opcode.Lc, "lc", Format.RI, Use.Write),
        new(Opcode.La, "la", Format.RM, Use.Write),
        new(Opcode.Mov, "mov", Format.RR, Use.Write, Use.Read),
        new(Opcode.Load, "load", Format.RM, Use.Write),
        new(Opcode.Load2, "load2", Format.RM, Use.Write | Use.Pair),
        new(Opcode.Store, "store", Format.RM, Use.Read),
        new(Opcode.Store2, "store2", Format.RM, Use.Read | Use.Pair),
        new(Opcode.Loadr, "loadr", Format.RR, Use.Write, Use.Read),
        new(Opcode.Loadr2, "loadr2", Format.RR, Use.Write | Use.Pair, Use.Read),
        new(Opcode.Storer, "storer", Format.RR, Use.Read, Use.Read),
        new(Opcode.Storer2, "storer2", Format.RR, Use.Read | Use.Pair, Use.Read),
        new(Opcode.Prc, "prc", Format.J),
        new(Opcode.Call, "call", Format.RR, Use.Write, Use.Read),
        new(Opcode.Calli, "calli", Format.J),
        new(Opcode.Ret, "ret", Format.J),
    ];
}
