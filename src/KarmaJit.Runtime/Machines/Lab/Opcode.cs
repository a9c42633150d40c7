namespace KarmaJit.Runtime.Machines.Lab;

/// <summary>The lab machine's operations, by their first byte. Every other byte faults.</summary>
internal enum Opcode : byte
{
    MoveIf = 1,
    Store,
    Load,
    LoadImmediate,
    Subtract,
    Out,
    Exit,
    OutNumber,
}
