using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karambit.Basic;

/// <summary>The strings that a program prints, in source order, duplicates included.</summary>
internal sealed class StringPool(ByteAssembly assembly)
{
    private const uint Origin = 0x3000;

    private readonly List<Entry> _entries = [];

    /// <summary>Emits code that puts a string's address into R0 and R1.</summary>
    public void LoadAddress(Token source, byte[] text)
    {
        assembly.Emit(source, Opcode.Ldi, 0);
        uint low = assembly.Here - 1;
        assembly.Emit(source, Opcode.Ldi, 1);
        _entries.Add(new Entry(source, text, low, assembly.Here - 1));
    }

    /// <summary>Emits the strings: from 0x3000, or after the code if that reaches further.</summary>
    public void Emit()
    {
        assembly.Here = Math.Max(assembly.Here, Origin);
        foreach (Entry entry in _entries)
        {
            assembly.Patch(entry.LowOperand, (byte)assembly.Here);
            assembly.Patch(entry.HighOperand, (byte)(assembly.Here >> 8));
            assembly.Emit(entry.Source, entry.Text);
        }
    }

    private sealed record Entry(Token Source, byte[] Text, uint LowOperand, uint HighOperand);
}
