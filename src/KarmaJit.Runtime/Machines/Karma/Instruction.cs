namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>A word read as an instruction.</summary>
internal readonly struct Instruction(Opcode opcode, uint word)
{
    public const uint AddressMask = 0xfffff;
    public const uint ModifierMask = 0xffff;

    public Opcode Opcode { get; } = opcode;

    public uint Word { get; } = word;

    /// <summary>The table's row. An unknown opcode has none.</summary>
    public InstructionInfo Info => InstructionSet.All[(int)Opcode];

    public int Receiver => (int)(Word >> 20) & 15;

    public int Source => (int)(Word >> 16) & 15;

    public uint Modifier => (uint)(short)Word;

    public uint Immediate => (uint)((int)(Word << 12) >> 12);

    public uint Address => Word & AddressMask;

    /// <summary>What is done with the receiver; for a system call that depends on the code.</summary>
    public Use ReceiverUse => Opcode != Opcode.Syscall ? Info.Receiver : (Syscall)Immediate switch
    {
        Syscall.ScanInt or Syscall.GetChar => Use.Write,
        Syscall.ScanDouble => Use.Write | Use.Pair,
        Syscall.PrintDouble => Use.Read | Use.Pair,
        _ => Use.Read,
    };

    /// <summary>The registers that the operands name, a bit for each. A pair at r15 sets bit 16.</summary>
    public int Named => Bits(ReceiverUse, Receiver) | Bits(Info.Source, Source);

    /// <summary>Those of <see cref="Named"/> that are written.</summary>
    public int Written => (ReceiverUse & Use.Write) != 0 ? Bits(ReceiverUse, Receiver) : 0;

    public override string ToString() => Opcode == Opcode.Unknown ? $"(word 0x{Word:x8})" : Info.Format switch
    {
        Format.RM => $"{Info.Name} r{Receiver} {Address}",
        Format.RR => FormattableString.Invariant($"{Info.Name} r{Receiver} r{Source} {(int)Modifier}"),
        Format.RI => FormattableString.Invariant($"{Info.Name} r{Receiver} {(int)Immediate}"),
        _ => $"{Info.Name} {Address}",
    };

    /// <summary>The same, with a name for the address that it refers to.</summary>
    public string ToString(Func<uint, string> nameOf) => Opcode switch
    {
        Opcode.Unknown or Opcode.Prc or Opcode.Ret => ToString(),
        _ when Info.Format == Format.RM => $"{Info.Name} r{Receiver} {nameOf(Address)}",
        _ when Info.Format == Format.J => $"{Info.Name} {nameOf(Address)}",
        _ => ToString(),
    };

    private static int Bits(Use use, int register) => use == Use.None ? 0 : ((use & Use.Pair) != 0 ? 3 : 1) << register;
}
