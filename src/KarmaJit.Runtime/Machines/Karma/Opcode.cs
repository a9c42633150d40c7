namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>Karma's operations, numbered as in the framed dialect. The others lack some and close the gaps.</summary>
internal enum Opcode : byte
{
    Halt, Syscall,
    Add, Addi, Sub, Subi, Mul, Muli, Div, Divi,
    Not, Shl, Shli, Shr, Shri, And, Andi, Or, Ori, Xor, Xori,
    Itod, Dtoi, Addd, Subd, Muld, Divd,
    Cmp, Cmpi, Cmpd, Jmp, Jne, Jeq, Jle, Jl, Jge, Jg,
    Push, Pop,
    Lc, La, Mov, Load, Load2, Store, Store2, Loadr, Loadr2, Storer, Storer2,
    Prc, Call, Calli, Ret,
    Unknown,
}
