using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>Karambit's state, and how it shows itself in messages.</summary>
internal sealed unsafe partial class KarambitMachine : Machine
{
    public const int Registers = 4;

    // Each register and the flag has a word to itself, which is the narrowest value that compiled code works on.
    public const int RegistersOffset = DifferenceOffset - (Registers * sizeof(uint));
    public const int DifferenceOffset = ReservedOffset - sizeof(uint);

    private readonly uint* _r;

    public KarambitMachine(KarambitImage image, RunSettings settings, GuestConsole console)
        : base(image, image.Layout, settings, console)
    {
        _r = (uint*)(State + RegistersOffset);
        image.Bytes.CopyTo(MemoryBytes[(int)image.Origin..]);
        Pc = image.Entry;
        Difference = 1;
    }

    public override uint Pc { get; set; }

    public override int RegisterCount => Registers;

    public override int RegisterBytes => sizeof(byte);

    /// <summary>Z, in bit 0.</summary>
    public override uint Flags => Difference == 0 ? 1u : 0;

    /// <summary>
    /// Z, kept as a number that is zero if the last comparison found its operands equal: one subtraction builds it.
    /// </summary>
    private ref uint Difference => ref *(uint*)(State + DifferenceOffset);

    public override ulong GetRegister(int index) => _r[index];

    public override void SetRegister(int index, ulong value) => _r[index] = (byte)value;

    public override string? InstructionAt(uint address) => Instruction.At(MemoryBytes, address)?.ToString();

    public override string OperandsAt(uint address) => Instruction.At(MemoryBytes, address) switch
    {
        not { IsValid: true } => "",
        { Opcode: Opcode.Jz or Opcode.Jnz } => $"Z={Flags}",
        { Opcode: Opcode.Sys } => $"R0={_r[0]} R1={_r[1]} R2={_r[2]}",
        { Info.Registers: 2 } i when i.A != i.B => $"R{i.A}={_r[i.A]} R{i.B}={_r[i.B]}",
        { Info.Registers: > 0 } i => $"R{i.A}={_r[i.A]}",
        _ => "",
    };

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _keyboard?.Release();
        }

        base.Dispose(disposing);
    }
}
