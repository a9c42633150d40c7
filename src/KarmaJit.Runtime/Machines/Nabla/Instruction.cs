using System.Globalization;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>
/// A decoded instruction. Each of its two values is a register plus a number, so that reading one takes no branch.
/// </summary>
internal readonly record struct Instruction(Opcode Opcode)
{
    /// <summary>Stands where an operand names no register. A context has a cell for it that stays zero.</summary>
    public const byte NoRegister = NablaMachine.Registers;

    public byte Destination { get; init; } = NoRegister;

    public byte LeftRegister { get; init; } = NoRegister;

    public byte RightRegister { get; init; } = NoRegister;

    /// <summary>Whether the stack is <c>ls</c>.</summary>
    public bool IsLocal { get; init; }

    /// <summary>Whether <see cref="Function"/> has a <c>yield</c>. If not, it always starts at its top.</summary>
    public bool IsResumable { get; init; }

    public short LeftNumber { get; init; }

    public int RightNumber { get; init; }

    /// <summary>The address of the label, or of the function's first instruction.</summary>
    public uint Target { get; init; }

    /// <summary>The function that is named, or else the one that the instruction is in.</summary>
    public uint Function { get; init; }

    /// <summary>The table's row. An invalid instruction has none.</summary>
    public InstructionInfo Info => InstructionSet.All[(int)Opcode];

    /// <summary>How many bytes a load, store, push or pop moves.</summary>
    public uint Width => Opcode is Opcode.Ldw or Opcode.Stw or Opcode.Pushw or Opcode.Popw ? 8u : 1u;

    public bool UsesStack => Opcode is >= Opcode.Size and <= Opcode.Popw;

    public string StackName => IsLocal ? "ls" : "gs";

    /// <summary>The instruction as source, with the given name for its label or function.</summary>
    public string ToText(string target)
    {
        string text = Info.Name;
        foreach (Operand operand in Info.Operands)
        {
            text += " " + operand switch
            {
                Operand.Destination => Value(Destination, 0),
                Operand.Left or Operand.LeftRegister => Value(LeftRegister, LeftNumber),
                Operand.Right or Operand.RightRegister or Operand.WideRight => Value(RightRegister, RightNumber),
                Operand.Stack => StackName,
                Operand.Place => $"{Value(RightRegister, (uint)RightNumber)}({StackName})",
                _ => target,
            };
        }

        return text;
    }

    private static string Value(byte register, long number) =>
        register == NoRegister ? "$" + number.ToString(CultureInfo.InvariantCulture) : $"r{register}";
}
