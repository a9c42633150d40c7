using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Machines.Nabla.Lifting;

/// <summary>Nabla, as the back end sees it: one context, which is resident.</summary>
internal sealed class NablaFrontEnd(NablaImage image, RunSettings settings) : FrontEnd
{
    /// <summary>
    /// The variable for the size of gs. It has the index of r10, which is zero between instructions and so no variable.
    /// </summary>
    public const int GlobalSize = NablaMachine.CommandRegister;
    public const int LocalBase = NablaMachine.Registers;
    public const int LocalSize = LocalBase + 1;

    // A call of a function with more yields than this is left to the dispatcher, so listing them would only cost time.
    private const int MaxResumptions = 64;

    private readonly uint[]?[] _entrances = new uint[image.Functions.Length][];

    public override uint Entry => image.Entry;

    /// <summary>A context that outlives the others may be in a function that nothing calls.</summary>
    public override uint[] LikelyEntries =>
        [.. image.Code.Where(i => i.Opcode == Opcode.Pcall).Select(i => i.Target).Distinct()];

    public override MemoryLayout Layout { get; } = NablaMachine.LayoutOf(image);

    public override Variable[] Variables { get; } = MakeVariables();

    /// <summary>The code lives outside memory, so no translation looks at a cell.</summary>
    public override uint InitialCell(uint address) => 0;

    public override Flow Decode(CodeView code, uint address)
    {
        uint next = address + 1;
        Instruction i = At(address);
        return i.Opcode switch
        {
            Opcode.Invalid or Opcode.Exit => new Flow(FlowKind.Stop, next),
            Opcode.Jmp => new Flow(FlowKind.Jump, next, i.Target),
            >= Opcode.Bgt and <= Opcode.BneD => new Flow(FlowKind.Jump, next, i.Target, next),
            Opcode.Call =>
                new Flow(FlowKind.Call, next, _entrances[i.Function] ??= EntrancesOf(image.Functions[i.Function])),
            Opcode.Ret or Opcode.Yield => new Flow(FlowKind.Return, next),
            _ => new Flow(FlowKind.Next, next),
        };
    }

    public override void Lift(Builder builder, uint address) =>
        new InstructionLifter(builder, At(address), address, NablaMachine.CallLimitOf(settings)).Lift();

    private static Variable[] MakeVariables()
    {
        var variables = new Variable[LocalSize + 1];
        for (int register = 0; register < NablaMachine.Registers; register++)
        {
            int offset = NablaMachine.CoreOffset + (register * sizeof(long));
            variables[register] = new Variable("r" + register, IrType.I64, offset);
        }

        variables[GlobalSize] = new Variable("gs", IrType.I32, NablaMachine.GlobalSizeOffset);
        variables[LocalBase] = new Variable("base", IrType.I32, NablaMachine.CoreOffset + Core.BaseOffset);
        variables[LocalSize] = new Variable("ls", IrType.I32, NablaMachine.CoreOffset + Core.SizeOffset);
        return variables;
    }

    private Instruction At(uint address) =>
        address < image.Code.Length ? image.Code[address] : new Instruction(Opcode.Invalid);

    /// <summary>Where a call of a function may arrive: at its top, or after a yield.</summary>
    private uint[] EntrancesOf(NablaFunction function)
    {
        List<uint> entrances = [function.Start];
        uint end = function.Yields ? function.End : function.Start;
        for (uint address = function.Start; address < end && entrances.Count <= MaxResumptions; address++)
        {
            if (image.Code[address].Opcode == Opcode.Yield)
            {
                entrances.Add(address + 1);
            }
        }

        return [.. entrances];
    }
}
