using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Lab;

/// <summary>The lab machine's state, its output, and how it shows itself in messages.</summary>
internal sealed unsafe partial class LabMachine : Machine
{
    public const int Registers = 16;
    public const int InstructionPointer = 0;
    public const int RegistersOffset = ReservedOffset - (Registers * sizeof(uint));

    /// <summary>The highest address at which a whole word fits.</summary>
    public const uint LastWord = LabImage.MemoryBytes - sizeof(uint);

    private readonly uint* _r;

    public LabMachine(LabImage image, RunSettings settings, GuestConsole console)
        : base(image, image.Layout, settings, console)
    {
        _r = (uint*)(State + RegistersOffset);
        image.Bytes.CopyTo(MemoryBytes);
    }

    public override uint Pc { get => _r[InstructionPointer]; set => _r[InstructionPointer] = value; }

    public override int RegisterCount => Registers;

    public override int RegisterBytes => sizeof(uint);

    public override ulong GetRegister(int index) => _r[index];

    public override void SetRegister(int index, ulong value) => _r[index] = (uint)value;

    public override string? InstructionAt(uint address) => Instruction.At(MemoryBytes, address)?.ToString();

    public override string OperandsAt(uint address)
    {
        var operands = new List<string>();
        Instruction instruction = Instruction.At(MemoryBytes, address) ?? default;
        for (int operand = 0; operand < instruction.Info.Registers; operand++)
        {
            int register = instruction.Register(operand);
            if (register < Registers && FormattableString.Invariant($"r{register}={(int)_r[register]}") is var text
                && !operands.Contains(text))
            {
                operands.Add(text);
            }
        }

        return string.Join(' ', operands);
    }

    // Compiled code calls these two. Where the run would have to end they do nothing, and leave that to the
    // interpreter.
    [HotPath]
    public bool TryOut(uint value) => Latin1Text.TryWrite(Output, (byte)value);

    [HotPath]
    public bool TryOutNumber(uint value) =>
        Output.TryWrite(NumberText.OfInteger((int)value, stackalloc byte[NumberText.MaxLength]));
}
