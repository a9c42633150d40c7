using System.Globalization;
using System.Text;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Runtime.Machines.Lab;

/// <summary>Four bytes read as an instruction. Those past its length mean nothing.</summary>
internal readonly struct Instruction(uint bytes)
{
    public uint Bytes { get; } = bytes;

    public Opcode Opcode => (Opcode)Bytes;

    public InstructionInfo Info => InstructionSet.Describe(Opcode);

    public int A => Register(0);

    public int B => Register(1);

    public int C => Register(2);

    public uint Immediate => (uint)((int)Bytes >> 16);

    /// <summary>Whether the opcode is known and the registers exist.</summary>
    public bool IsValid => Info.Length != 0 && (Bytes & Info.BadRegisterBits) == 0;

    /// <summary>The instruction at an address, or null if the memory ends before it does.</summary>
    public static Instruction? At(ReadOnlySpan<byte> memory, uint address)
    {
        var instruction = new Instruction(ByteCode.Fetch(memory, address));
        return address < memory.Length && address + instruction.Info.Length <= memory.Length ? instruction : null;
    }

    public int Register(int operand) => (byte)(Bytes >> (8 * (operand + 1)));

    public override string ToString() => ToString(label: null);

    /// <summary>The instruction as a listing shows it, with a label, if one is given, in place of its number.</summary>
    public string ToString(string? label)
    {
        var text = new StringBuilder();
        int operand = 0;
        foreach (char symbol in Info.Syntax)
        {
            _ = symbol switch
            {
                InstructionSet.RegisterSlot => text.Append('r').Append(Register(operand++)),
                InstructionSet.NumberSlot =>
                    text.Append(label ?? ((int)Immediate).ToString(CultureInfo.InvariantCulture)),
                _ => text.Append(symbol),
            };
        }

        return text.Length == 0 ? $"[{(byte)Opcode}]" : text.ToString();
    }
}
