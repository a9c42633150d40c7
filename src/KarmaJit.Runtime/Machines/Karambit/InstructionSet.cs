using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>
/// How each instruction is written and how it is laid out. The decoder, the printer and the assembler all look here.
/// </summary>
internal static class InstructionSet
{
    public const int MaxLength = 4;

    /// <summary>The row for an opcode. An unknown one has no name.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InstructionInfo Describe(Opcode opcode) => opcode switch
    {
        Opcode.Ldi => new("LDI", Registers: 1, Operand.Byte),
        Opcode.Ldm => new("LDM", Registers: 1, Operand.Address),
        Opcode.Stm => new("STM", Registers: 1, Operand.Address),
        Opcode.Mov => new("MOV", Registers: 2, Operand.None),
        Opcode.Add => new("ADD", Registers: 2, Operand.None),
        Opcode.Addi => new("ADDI", Registers: 1, Operand.Byte),
        Opcode.Sub => new("SUB", Registers: 2, Operand.None),
        Opcode.Subi => new("SUBI", Registers: 1, Operand.Byte),
        Opcode.Cmp => new("CMP", Registers: 2, Operand.None),
        Opcode.Cmpi => new("CMPI", Registers: 1, Operand.Byte),
        Opcode.Jmp => new("JMP", Registers: 0, Operand.Address),
        Opcode.Jz => new("JZ", Registers: 0, Operand.Address),
        Opcode.Jnz => new("JNZ", Registers: 0, Operand.Address),
        Opcode.Sys => new("SYS", Registers: 0, Operand.Byte),
        Opcode.Hlt or Opcode.OriginalHlt => new("HLT", Registers: 0, Operand.None),
        _ => default,
    };
}

/// <summary>What follows an instruction's registers. The value is its size in bytes.</summary>
internal enum Operand
{
    None,
    Byte,
    Address,
}

/// <summary>
/// A row of the <see cref="InstructionSet"/>: the opcode is followed by a byte for each register, then by the operand.
/// </summary>
internal readonly record struct InstructionInfo(string? Name, int Registers, Operand Operand)
{
    public int OperandOffset => 1 + Registers;

    public uint Length => (uint)(OperandOffset + (int)Operand);

    /// <summary>The bits of an instruction that are set only if it names a register above R3.</summary>
    public uint BadRegisterBits => (0xfcfcu >> (8 * (2 - Registers))) << 8;
}
