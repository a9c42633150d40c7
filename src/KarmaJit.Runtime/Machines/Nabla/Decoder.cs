namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>Reads the word at one index of one function, and turns its label or function into an address.</summary>
internal struct Decoder(NablaFunction[] functions, uint function, int index)
{
    private readonly ulong[] _body = functions[function].Body;
    private ulong _rest;

    /// <summary>Why the word is <see cref="Opcode.Invalid"/>, if it is.</summary>
    public string? Defect { get; private set; }

    /// <summary>The instruction. The index one past the body is the function's implicit return.</summary>
    public Instruction Decode()
    {
        Instruction instruction = index == _body.Length
            ? new Instruction(Opcode.Ret) { Function = function }
            : Decode(_body[index]);
        return Defect is null
            ? instruction with { IsResumable = functions[instruction.Function].Yields }
            : new Instruction(Opcode.Invalid) { Function = function };
    }

    private Instruction Decode(ulong word)
    {
        if (InstructionSet.Of(word) is not { } info)
        {
            Defect = $"unknown opcode 0x{word >> 56:x2}";
            return default;
        }

        _rest = word;
        int id = (int)Take(1) & InstructionSet.IdBits;
        var instruction = new Instruction(info.Opcode) { Function = function };

        // The two halves of a return address are read as one, so that every return site is known before the run.
        if (info.Opcode == Opcode.StoreFunction && !Holds(index + 1, Opcode.StoreRoi))
        {
            Defect = "store-function is not followed by store-roi";
        }
        else if (info.Opcode == Opcode.StoreRoi && Holds(index - 1, Opcode.StoreFunction))
        {
            instruction = WithFunction(instruction, (uint)(_body[index - 1] >> 24));
        }
        else if (info.Opcode == Opcode.StoreRoi)
        {
            Defect = "store-roi does not follow store-function";
        }

        foreach (Operand operand in info.Operands)
        {
            instruction = Read(instruction, operand, id);
        }

        return instruction;
    }

    private Instruction Read(Instruction i, Operand operand, int id)
    {
        if (operand is Operand.WideRight or Operand.Place && id > InstructionSet.RightBit)
        {
            Defect ??= $"{i.Info.Name} has no form with ID {id}";
        }

        bool left = (id & InstructionSet.LeftBit) != 0;
        bool right = (id & InstructionSet.RightBit) != 0;
        return operand switch
        {
            Operand.Destination => i with { Destination = TakeRegister() },
            Operand.Left when left => i with { LeftNumber = (short)Take(2) },
            Operand.Left or Operand.LeftRegister => i with { LeftRegister = TakeRegister() },
            Operand.Right when right => i with { RightNumber = (short)Take(2) },
            Operand.WideRight when right => i with { RightNumber = (int)Take(4) },
            Operand.Right or Operand.WideRight or Operand.RightRegister => i with { RightRegister = TakeRegister() },
            Operand.Stack => i with { IsLocal = TakeStack() },
            Operand.Place when right => i with { IsLocal = TakeStack(), RightRegister = TakeRegister() },
            Operand.Place => i with { IsLocal = TakeStack(), RightNumber = (int)Take(4) },
            Operand.Label => WithLabel(i, Take(4)),
            _ => WithFunction(i, Take(4)),
        };
    }

    private readonly bool Holds(int at, Opcode opcode) =>
        (uint)at < _body.Length && InstructionSet.Of(_body[at])?.Opcode == opcode;

    private uint Take(int bytes)
    {
        uint field = (uint)(_rest >> (64 - (8 * bytes)));
        _rest <<= 8 * bytes;
        return field;
    }

    private byte TakeRegister()
    {
        uint register = Take(1);
        Defect ??= register < NablaMachine.Registers ? null : $"there is no register r{register}";
        return (byte)register;
    }

    private bool TakeStack()
    {
        uint stack = Take(1);
        Defect ??= stack is InstructionSet.LocalStack or InstructionSet.GlobalStack
            ? null
            : $"0x{stack:x2} names no stack (gs is 0xff, ls is 0xee)";
        return stack == InstructionSet.LocalStack;
    }

    private Instruction WithLabel(Instruction i, uint label)
    {
        NablaFunction owner = functions[i.Function];
        Defect ??= label <= owner.Body.Length ? null : $"target {label} is past the end of function {i.Function}";
        return i with { Target = owner.Start + label };
    }

    private Instruction WithFunction(Instruction i, uint number)
    {
        if (number < functions.Length)
        {
            return i with { Function = number, Target = functions[number].Start };
        }

        Defect ??= $"there is no function {number}";
        return i;
    }
}
