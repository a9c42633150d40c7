using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>A rule of <c>--strict</c> that an instruction breaks.</summary>
/// <param name="Act">What is forbidden.</param>
/// <param name="Instead">How to keep the rule.</param>
internal sealed record Objection(string Act, string Instead);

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
    public Objection? ObjectionTo(Instruction instruction)
    {
        if (!IsStrict || instruction.Opcode == Opcode.Unknown)
        {
            return null;
        }

        return Has(instruction.Named, KarmaMachine.InstructionPointer)
            ? new("naming r15", "r15 is the instruction pointer: use a jump or a call, and keep data in r0 to r12")
            : Has(instruction.Named, KarmaMachine.FramePointer) && image.Dialect.HasFrames
            ? new("naming r13", "r13 is the frame pointer: reach arguments through r14, and keep data in r0 to r12")
            : Has(instruction.Written, KarmaMachine.StackPointer)
            ? new("writing r14", "r14 is the stack pointer: move it with 'push' and 'pop'")
            : null;
    }

    public static Objection ObjectionToReading(uint address) =>
        new($"reading the code at 0x{address:x5}", "keep data in a constant or on the stack");

    public Objection ObjectionToWriting(uint address) => new(
        $"writing the {(address < image.CodeSize ? "code" : "constants")} at 0x{address:x5}",
        "keep variables on the stack or in the free memory above the program");

    private static bool Has(int registers, int register) => (registers >> register & 1) != 0;
}
