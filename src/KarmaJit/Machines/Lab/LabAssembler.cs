using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Lab;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Lab;

/// <summary>
/// Reads the course's listing syntax. For programs written by hand, the address column is optional and ';' starts a
/// comment.
/// </summary>
internal sealed class LabAssembler(SourceFile file)
{
    public const char Comment = ';';
    public const string DataMark = "????";

    private static readonly string[] Mnemonics = ListMnemonics();

    private readonly ByteAssembly _assembly = new(file, LabImage.MemoryBytes);
    private bool _hasDrifted;

    public LoadedProgram Assemble(Guest guest)
    {
        LineScanner.ReadLines(file, Comment, _assembly.Diagnostics, ReadLine);
        return _assembly.Finish(guest, LabGuest.ImageOf);
    }

    private static string[] ListMnemonics()
    {
        string[] mnemonics = new string[(int)Opcode.OutNumber];
        for (int i = 0; i < mnemonics.Length; i++)
        {
            mnemonics[i] = InstructionSet.Describe(Opcode.MoveIf + (byte)i).Syntax.Split(' ')[0];
        }

        return mnemonics;
    }

    private static byte TakeRegister(LineScanner line, string help)
    {
        if (line.Next.Span is not ['r' or 'R', .. var digits] || !byte.TryParse(digits, out byte register)
            || register >= LabMachine.Registers)
        {
            throw line.Expected("a register from r0 to r15", help);
        }

        line.Take();
        return register;
    }

    private void ReadLine(LineScanner line)
    {
        _assembly.DefineLabels(line);
        Token first = line.Next;
        if (line.TryTake(DataMark) || first.Span is "[" or "b")
        {
            _assembly.Emit(first, DataSyntax.Read(line));
            line.ExpectEnd();
        }
        else if (!line.AtEnd)
        {
            ReadAddress(line);
            ReadInstruction(line);
        }
    }

    // The column decides nothing, but once it is wrong, so may be every jump that is written as a number.
    private void ReadAddress(LineScanner line)
    {
        Token column = line.Next;
        if (char.IsAsciiDigit(column.Span[0])
            && line.TakeNumber("an address", 0, (int)LabImage.MemoryBytes - 1) != _assembly.Here
            && !_hasDrifted && !_assembly.Diagnostics.HasErrors)
        {
            _hasDrifted = true;
            _assembly.Diagnostics.Warning(
                column,
                $"this instruction is at {_assembly.Here:d4}, not {column}",
                "correct the address column or remove it");
        }
    }

    private void ReadInstruction(LineScanner line)
    {
        Token mnemonic = line.Next;
        int index = Array.FindIndex(Mnemonics, line.TryTake);
        if (index < 0)
        {
            throw line.Expected(
                "an instruction",
                Spelling.Suggest(mnemonic.Text, Mnemonics) ?? "the instructions are " + string.Join(", ", Mnemonics));
        }

        Opcode opcode = Opcode.MoveIf + (byte)index;
        string syntax = InstructionSet.Describe(opcode).Syntax;
        string help = $"write it as in '{new Instruction((uint)opcode | 0x03_02_01_00).ToString("42")}'";
        var bytes = new List<byte> { (byte)opcode };
        Token? label = null;
        foreach (string part in syntax.Replace("[R]", "[ R ]", StringComparison.Ordinal)
            .Replace("#N", "# N", StringComparison.Ordinal).Split(' ')[1..])
        {
            if (part is [InstructionSet.RegisterSlot])
            {
                bytes.Add(TakeRegister(line, help));
            }
            else if (part is [InstructionSet.NumberSlot])
            {
                label = line.TryTakeName();
                int value = label is null
                    ? line.TakeNumber(
                        "an immediate",
                        short.MinValue,
                        short.MaxValue,
                        "it is 16 bits, sign-extended; keep a wider number as data and load it")
                    : 0;
                bytes.Add((byte)value);
                bytes.Add((byte)(value >> 8));
            }
            else
            {
                line.Expect(part, help);
            }
        }

        line.ExpectEnd(help);
        _assembly.Emit(mnemonic, bytes.ToArray());
        if (label is not null)
        {
            _assembly.EndWithAddressOf(label.Value);
        }
    }
}
