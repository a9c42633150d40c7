using static KarmaJit.Runtime.Machines.Nabla.Operand;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>A kind of operand. Operands follow the first byte in the order in which the source writes them.</summary>
internal enum Operand
{
    /// <summary>The register that is written.</summary>
    Destination,

    /// <summary>The left value, in a register.</summary>
    LeftRegister,

    /// <summary>The right value, in a register.</summary>
    RightRegister,

    /// <summary>The left value: a register or, with <see cref="InstructionSet.LeftBit"/>, 16 bits.</summary>
    Left,

    /// <summary>The right value: a register or, with <see cref="InstructionSet.RightBit"/>, 16 bits.</summary>
    Right,

    /// <summary>The right value: a register or, with <see cref="InstructionSet.RightBit"/>, 32 bits.</summary>
    WideRight,

    Stack,

    /// <summary>
    /// A stack and an offset, which is the right value: 32 bits or, with <see cref="InstructionSet.RightBit"/>, a
    /// register.
    /// </summary>
    Place,

    /// <summary>An instruction's index within its function.</summary>
    Label,

    /// <summary>A function's position in the file.</summary>
    Function,
}

/// <summary>One row of the instruction table. <c>Code</c> is the first byte without its two ID bits.</summary>
internal sealed record InstructionInfo(Opcode Opcode, string Name, byte Code, params Operand[] Operands);

/// <summary>The one table of instructions, which the assembler, the decoder and the disassembler all consult.</summary>
internal static class InstructionSet
{
    public const int RightBit = 1;
    public const int LeftBit = 2;
    public const int IdBits = LeftBit | RightBit;
    public const byte GlobalStack = 0xff;
    public const byte LocalStack = 0xee;

    /// <summary>The rows, indexed by <see cref="Opcode"/>.</summary>
    public static readonly InstructionInfo[] All =
    [
        new(Opcode.Nop, "nop", 0x00),
        new(Opcode.Mov, "mov", 0xcc, Destination, WideRight),
        new(Opcode.Add, "add", 0x7c, Destination, Left, Right),
        new(Opcode.Sub, "sub", 0x80, Destination, Left, Right),
        new(Opcode.Mul, "mul", 0x84, Destination, Left, Right),
        new(Opcode.Div, "div", 0x88, Destination, Left, Right),
        new(Opcode.Lsh, "lsh", 0x44, Destination, Left, Right),
        new(Opcode.Rsh, "rsh", 0x48, Destination, Left, Right),
        new(Opcode.And, "and", 0x4c, Destination, Left, Right),
        new(Opcode.Or, "or", 0x50, Destination, Left, Right),
        new(Opcode.Xor, "xor", 0x54, Destination, Left, Right),
        new(Opcode.Not, "not", 0x58, Destination, Left),
        new(Opcode.AddD, "add.d", 0x8c, Destination, LeftRegister, RightRegister),
        new(Opcode.SubD, "sub.d", 0x90, Destination, LeftRegister, RightRegister),
        new(Opcode.MulD, "mul.d", 0x94, Destination, LeftRegister, RightRegister),
        new(Opcode.DivD, "div.d", 0x98, Destination, LeftRegister, RightRegister),
        new(Opcode.Bgt, "bgt", 0x9c, LeftRegister, RightRegister, Label),
        new(Opcode.Bgte, "bgte", 0xa0, LeftRegister, RightRegister, Label),
        new(Opcode.Blt, "blt", 0xa4, LeftRegister, RightRegister, Label),
        new(Opcode.Blte, "blte", 0xa8, LeftRegister, RightRegister, Label),
        new(Opcode.Beq, "beq", 0xac, LeftRegister, RightRegister, Label),
        new(Opcode.Bne, "bne", 0xb0, LeftRegister, RightRegister, Label),
        new(Opcode.BgtD, "bgt.d", 0xb4, LeftRegister, RightRegister, Label),
        new(Opcode.BgteD, "bgte.d", 0xb8, LeftRegister, RightRegister, Label),
        new(Opcode.BltD, "blt.d", 0xbc, LeftRegister, RightRegister, Label),
        new(Opcode.BlteD, "blte.d", 0xc0, LeftRegister, RightRegister, Label),
        new(Opcode.BeqD, "beq.d", 0xc4, LeftRegister, RightRegister, Label),
        new(Opcode.BneD, "bne.d", 0xc8, LeftRegister, RightRegister, Label),
        new(Opcode.Jmp, "jmp", 0xe4, Label),
        new(Opcode.Size, "size", 0x04, Destination, Stack),
        new(Opcode.Ldb, "ldb", 0xd4, Destination, Place),
        new(Opcode.Ldw, "ldw", 0x38, Destination, Place),
        new(Opcode.Stb, "stb", 0xd8, Place, LeftRegister),
        new(Opcode.Stw, "stw", 0x3c, Place, LeftRegister),
        new(Opcode.Push, "push", 0xdc, Stack, LeftRegister),
        new(Opcode.Pushw, "pushw", 0x30, Stack, LeftRegister),
        new(Opcode.Pop, "pop", 0xe0, Destination, Stack),
        new(Opcode.Popw, "popw", 0x34, Destination, Stack),
        new(Opcode.StoreFunction, "store-function", 0x68, Function),
        new(Opcode.StoreRoi, "store-roi", 0x6c, Label),
        new(Opcode.Call, "call", 0xe8, Function),
        new(Opcode.Pcall, "pcall", 0x2c, Function),
        new(Opcode.Ret, "ret", 0xec),
        new(Opcode.Yield, "yield", 0x40),
        new(Opcode.Exit, "exit", 0xf0),
    ];

    private static readonly InstructionInfo?[] ByCode = IndexByCode();

    /// <summary>The row for a word's first byte, if it has one.</summary>
    public static InstructionInfo? Of(ulong word) => ByCode[word >> 58];

    private static InstructionInfo?[] IndexByCode()
    {
        var rows = new InstructionInfo?[64];
        foreach (InstructionInfo row in All)
        {
            rows[row.Code >> 2] = row;
        }

        return rows;
    }
}
