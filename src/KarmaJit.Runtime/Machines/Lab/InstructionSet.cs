using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Machines.Lab;

/// <summary>
/// How each instruction is written and how it is laid out. The decoder, the printer and the assembler all look here.
/// </summary>
internal static class InstructionSet
{
    public const int MaxLength = 4;

    /// <summary>In a syntax, stands for a register, which takes one byte.</summary>
    public const char RegisterSlot = 'R';

    /// <summary>In a syntax, stands for a signed number, which takes two bytes.</summary>
    public const char NumberSlot = 'N';

    /// <summary>
    /// The row for an opcode, whose operands are encoded in the order in which they are written. An unknown one has
    /// length 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InstructionInfo Describe(Opcode opcode) => opcode switch
    {
        Opcode.MoveIf => new("move R <- R if R != 0", Registers: 3, Length: 4),
        Opcode.Store => new("store [R] <- R", Registers: 2, Length: 3),
        Opcode.Load => new("load R <- [R]", Registers: 2, Length: 3),
        Opcode.LoadImmediate => new("loadimm R <- #N", Registers: 1, Length: 4),
        Opcode.Subtract => new("sub R <- R - R", Registers: 3, Length: 4),
        Opcode.Out => new("out R", Registers: 1, Length: 2),
        Opcode.Exit => new("exit", Registers: 0, Length: 1),
        Opcode.OutNumber => new("out_number R", Registers: 1, Length: 2),
        _ => new("", Registers: 0, Length: 0),
    };
}

/// <summary>A row of the <see cref="InstructionSet"/>.</summary>
/// <param name="Syntax">The instruction as a listing shows it, with a slot for each operand.</param>
/// <param name="Registers">How many of the bytes after the opcode name registers.</param>
/// <param name="Length">The bytes that it takes in all.</param>
internal readonly record struct InstructionInfo(string Syntax, int Registers, uint Length)
{
    /// <summary>The bits of an instruction that are set only if it names a register above r15.</summary>
    public uint BadRegisterBits => (0xf0f0f0u >> (8 * (3 - Registers))) << 8;
}
