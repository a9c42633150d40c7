using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karambit;

/// <summary>Encodes instructions and makes the image, for the assembler and the BASIC compiler alike.</summary>
internal static class CodeWriter
{
    public static ByteAssembly Begin(SourceFile file) =>
        new(file, KarambitImage.MemoryBytes) { Here = KarambitImage.DefaultOrigin };

    /// <summary>Emits an instruction whose operands are given in the order in which they are written.</summary>
    public static void Emit(this ByteAssembly assembly, Token source, Opcode opcode, int first = 0, int second = 0)
    {
        InstructionInfo info = InstructionSet.Describe(opcode);
        ReadOnlySpan<byte> bytes =
            [(byte)opcode, (byte)first, (byte)(info.Registers == 0 ? first >> 8 : second), (byte)(second >> 8)];
        assembly.Emit(source, bytes[..(int)info.Length]);
    }

    public static LoadedProgram Finish(this ByteAssembly assembly, Guest guest, uint entry) =>
        assembly.Finish(
            guest, bytes => KarambitGuest.ImageOf(bytes.Length == 0 ? entry : assembly.Lowest, bytes, entry));
}
