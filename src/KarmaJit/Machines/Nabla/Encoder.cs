using KarmaJit.Runtime.Machines.Nabla;

namespace KarmaJit.Machines.Nabla;

/// <summary>Turns instructions into words: the reverse of <see cref="Decoder"/>.</summary>
internal struct Encoder
{
    private ulong _fields;
    private int _bytes;
    private int _id;

    /// <summary>The word of an instruction in the function that starts at an address.</summary>
    public static ulong Encode(Instruction instruction, uint start)
    {
        var encoder = default(Encoder);
        foreach (Operand operand in instruction.Info.Operands)
        {
            encoder.Put(instruction, operand, start);
        }

        while (encoder._bytes < sizeof(ulong) - 1)
        {
            encoder.Put(byte.MaxValue);
        }

        return ((ulong)(instruction.Info.Code | encoder._id) << 56) | encoder._fields;
    }

    /// <summary>The words of a source <c>call</c> at an index of the calling function.</summary>
    public static ulong[] EncodeCall(uint caller, int index, uint callee) =>
    [
        Encode(new Instruction(Opcode.StoreFunction) { Function = caller }, start: 0),
        Encode(new Instruction(Opcode.StoreRoi) { Target = (uint)index + Syntax.CallLength }, start: 0),
        Encode(new Instruction(Opcode.Call) { Function = callee }, start: 0),
    ];

    private void Put(Instruction i, Operand operand, uint start)
    {
        if (operand is Operand.Stack or Operand.Place)
        {
            Put(i.IsLocal ? InstructionSet.LocalStack : InstructionSet.GlobalStack);
        }

        bool isLeftNumber = i.LeftRegister == Instruction.NoRegister;
        bool isRightNumber = i.RightRegister == Instruction.NoRegister;
        switch (operand)
        {
            case Operand.Destination: Put(i.Destination); break;
            case Operand.Left when isLeftNumber: Put((ushort)i.LeftNumber, bytes: 2, InstructionSet.LeftBit); break;
            case Operand.Left or Operand.LeftRegister: Put(i.LeftRegister); break;
            case Operand.Right when isRightNumber: Put((ushort)i.RightNumber, bytes: 2, InstructionSet.RightBit); break;
            case Operand.WideRight when isRightNumber:
                Put((uint)i.RightNumber, bytes: 4, InstructionSet.RightBit);
                break;
            case Operand.Right or Operand.WideRight or Operand.RightRegister: Put(i.RightRegister); break;
            case Operand.Place when isRightNumber: Put((uint)i.RightNumber, bytes: 4); break;
            case Operand.Place: Put(i.RightRegister, bytes: 1, InstructionSet.RightBit); break;
            case Operand.Label: Put(i.Target - start, bytes: 4); break;
            case Operand.Function: Put(i.Function, bytes: 4); break;
        }
    }

    private void Put(uint field, int bytes = 1, int idBit = 0)
    {
        _fields = (_fields << (8 * bytes)) | field;
        _bytes += bytes;
        _id |= idBit;
    }
}
