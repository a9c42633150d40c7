namespace KarmaJit.Bench.RiscV;

internal enum Opcode
{
    Load = 0x03,
    Immediate = 0x13,
    Auipc = 0x17,
    Store = 0x23,
    Register = 0x33,
    Lui = 0x37,
    Branch = 0x63,
    Jalr = 0x67,
    Jal = 0x6f,
}

/// <summary>The sixteen registers of RV32E.</summary>
internal enum X { Zero, Ra, Sp, Gp, Tp, T0, T1, T2, S0, S1, A0, A1, A2, A3, A4, A5 }

/// <summary>The fields of an RV32EM instruction. A register that its format lacks is null.</summary>
internal readonly record struct Instruction(int Address, int Word)
{
    public Opcode Opcode => (Opcode)Bits(0, 7);

    public int Funct3 => Bits(12, 3);

    public int Funct7 => Bits(25, 7);

    public X? Rd => Opcode is Opcode.Store or Opcode.Branch ? null : (X)Bits(7, 5);

    public X? Rs1 => Opcode is Opcode.Lui or Opcode.Auipc or Opcode.Jal ? null : (X)Bits(15, 5);

    public X? Rs2 => Opcode is Opcode.Store or Opcode.Branch or Opcode.Register ? (X)Bits(20, 5) : null;

    /// <summary>The immediate, with the instruction's address added where it is relative to that.</summary>
    public int Value => Opcode switch
    {
        Opcode.Store => (Word >> 25 << 5) | Bits(7, 5),
        Opcode.Lui => Word & ~0xfff,
        Opcode.Auipc => Address + (Word & ~0xfff),
        Opcode.Branch => Address + ((Word >> 31 << 12) | (Bits(7, 1) << 11) | (Bits(25, 6) << 5) | (Bits(8, 4) << 1)),
        Opcode.Jal => Address + ((Word >> 31 << 20) | (Bits(12, 8) << 12) | (Bits(20, 1) << 11) | (Bits(21, 10) << 1)),
        _ => Word >> 20,
    };

    private int Bits(int lowest, int count) => (Word >> lowest) & ((1 << count) - 1);
}
