namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>
/// Nabla's operations, numbered densely for the interpreter. <see cref="InstructionSet"/> has their bytes.
/// </summary>
internal enum Opcode : byte
{
    Nop, Mov,
    Add, Sub, Mul, Div, Lsh, Rsh, And, Or, Xor, Not,
    AddD, SubD, MulD, DivD,
    Bgt, Bgte, Blt, Blte, Beq, Bne,
    BgtD, BgteD, BltD, BlteD, BeqD, BneD, Jmp,
    Size, Ldb, Ldw, Stb, Stw, Push, Pushw, Pop, Popw,
    StoreFunction, StoreRoi, Call, Pcall, Ret, Yield, Exit,

    /// <summary>A word that faults when it is executed.</summary>
    Invalid,
}
