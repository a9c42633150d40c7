using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>What <c>--strict</c> and <c>--max-stack</c> forbid. With neither, nothing.</summary>
internal sealed class Protection(KarmaImage image, RunSettings settings)
{
    public bool IsStrict { get; } = settings.Strict;

    /// <summary>The lowest cell that may be read.</summary>
    public uint ReadFloor { get; } = settings.Strict ? image.CodeSize : 0;

    /// <summary>The lowest cell that may be written.</summary>
    public uint WriteFloor { get; } = settings.Strict ? image.CodeSize + image.ConstantsSize : 0;

    /// <summary>The lowest cell that a push may fill.</summary>
    public uint PushFloor { get; } = (uint)Math.Clamp(image.Stack + 1L - settings.MaxStack, 0, KarmaImage.MemoryWords);

    /// <summary>Why an instruction may not run, or null if it may.</summary>
    public string? ObjectionTo(Instruction instruction)
    {
        if (!IsStrict || instruction.Opcode == Opcode.Unknown)
        {
            return null;
        }

        return Has(instruction.Named, KarmaMachine.InstructionPointer) ? "--strict forbids naming r15"
            : Has(instruction.Named, KarmaMachine.FramePointer) && image.Dialect.HasFrames ? "--strict forbids naming r13"
            : Has(instruction.Written, KarmaMachine.StackPointer) ? "--strict forbids writing r14"
            : null;
    }

    private static bool Has(int registers, int register) => (registers >> register & 1) != 0;
}
