using KarmaJit.Runtime.Programs;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>Four bytes read as an instruction. Those past its length mean nothing.</summary>
internal readonly struct Instruction(uint bytes)
{
    public uint Bytes { get; } = bytes;

    public Opcode Opcode => (Opcode)Bytes;

    public InstructionInfo Info => InstructionSet.Describe(Opcode);

    /// <summary>The byte after the opcode: a register, or the number of a system call.</summary>
    public byte A => (byte)(Bytes >> 8);

    /// <summary>The byte after that: a register or an immediate value.</summary>
    public byte B => (byte)(Bytes >> 16);

    /// <summary>The address of a load or a store.</summary>
    public uint Address => Bytes >> 16;

    /// <summary>The address of a jump.</summary>
    public uint Target => (ushort)(Bytes >> 8);

    /// <summary>The value of <see cref="InstructionInfo.Operand"/>, whatever the opcode.</summary>
    public uint Operand => (Bytes >> (8 * Info.OperandOffset)) & ((1u << (8 * (int)Info.Operand)) - 1);

    /// <summary>Whether the opcode is known and the registers exist.</summary>
    public bool IsValid => Info.Name is not null && (Bytes & Info.BadRegisterBits) == 0;

    /// <summary>The instruction at an offset, or null if the bytes end before it does.</summary>
    public static Instruction? At(ReadOnlySpan<byte> memory, uint offset)
    {
        var instruction = new Instruction(ByteCode.Fetch(memory, offset));
        return (long)offset + instruction.Info.Length <= memory.Length ? instruction : null;
    }

    public override string ToString() => ToString(label: null);

    /// <summary>The instruction as assembly text, with a label, if one is given, in place of its address.</summary>
    public string ToString(string? label)
    {
        string operand = Info.Operand == Karambit.Operand.Address ? label ?? $"0x{Operand:x4}" : $"{Operand}";
        return Info switch
        {
            { Name: null } => $".byte 0x{(byte)Opcode:x2}",
            { Registers: 2 } => $"{Info.Name} R{A}, R{B}",
            { Registers: 1 } => $"{Info.Name} R{A}, {operand}",
            { Operand: not Karambit.Operand.None } => $"{Info.Name} {operand}",
            _ => Info.Name!,
        };
    }
}
