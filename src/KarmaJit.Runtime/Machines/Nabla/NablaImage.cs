using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>A function's words, and the address of the first.</summary>
internal sealed class NablaFunction(uint start, ulong[] body)
{
    public uint Start { get; } = start;

    public ulong[] Body { get; } = body;

    /// <summary>The address of the implicit return.</summary>
    public uint End => Start + (uint)Body.Length;

    public bool Yields { get; } = HasYield(body);

    private static bool HasYield(ulong[] body)
    {
        foreach (ulong word in body)
        {
            if (InstructionSet.Of(word)?.Opcode == Opcode.Yield)
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>
/// A bytecode program. Its functions are laid end to end, each followed by a slot for its implicit return, so that one
/// number, the address, says both which function and where in it.
/// </summary>
internal sealed class NablaImage : GuestImage
{
    /// <summary>Far above any real program, and few enough to decode in a moment.</summary>
    public const int MaxInstructions = 1 << 20;

    public NablaImage(Constant[] constants, ulong[][] bodies, uint entryFunction)
    {
        Constants = constants;
        EntryFunction = entryFunction;
        Functions = new NablaFunction[bodies.Length];
        uint address = 0;
        for (int f = 0; f < bodies.Length; f++)
        {
            Functions[f] = new NablaFunction(address, bodies[f]);
            address = Functions[f].End + 1;
        }

        Code = new Instruction[address];
        for (uint f = 0; f < bodies.Length; f++)
        {
            for (int index = 0; index <= bodies[f].Length; index++)
            {
                Code[Functions[f].Start + index] = new Decoder(Functions, f, index).Decode();
            }
        }
    }

    public Constant[] Constants { get; }

    public NablaFunction[] Functions { get; }

    public uint EntryFunction { get; }

    public uint Entry => Functions[EntryFunction].Start;

    /// <summary>The instruction at each address.</summary>
    public Instruction[] Code { get; }

    public static GuestImage Unpack(byte[] packed) => new BytecodeReader(packed).Read();

    public override byte[] ToFile() => BytecodeWriter.Write(this);

    public override Machine Start(RunSettings settings, GuestConsole console) =>
        new NablaMachine(this, settings, console);

    public override string FormatAddress(uint address) => $"0x{address:x4}";

    /// <summary>Why the word of an invalid instruction is invalid.</summary>
    public string DefectAt(uint address)
    {
        uint function = Code[address].Function;
        var decoder = new Decoder(Functions, function, (int)(address - Functions[function].Start));
        decoder.Decode();
        return decoder.Defect!;
    }

    /// <summary>The instruction at an address, as messages and traces show it.</summary>
    public string TextAt(uint address)
    {
        Instruction i = Code[address];
        return i.Opcode switch
        {
            Opcode.Invalid => $"(word 0x{WordAt(address):x16})",
            Opcode.Ret when Functions[i.Function].End == address => "ret (implicit)",
            Opcode.StoreFunction or Opcode.Call or Opcode.Pcall => i.ToText($"f{i.Function}"),
            _ => i.ToText(FormatAddress(i.Target)),
        };
    }

    private ulong WordAt(uint address)
    {
        NablaFunction function = Functions[Code[address].Function];
        return function.Body[address - function.Start];
    }
}
