namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>Karambit's operations, by their first byte. Every other byte faults.</summary>
internal enum Opcode : byte
{
    Ldi = 0x10, Ldm, Stm, Mov,
    Add = 0x20, Addi, Sub, Subi,
    Cmp = 0x30, Jmp, Jz, Jnz, Cmpi,
    Sys = 0x40,

    /// <summary>HLT as the author's own assembler encodes it. It runs, but is never emitted.</summary>
    OriginalHlt = 0x41,
    Hlt = 0xff,
}
