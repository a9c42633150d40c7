using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma;

/// <summary>Karma's calls, stack, flags and constants, for the debugger and the profiler.</summary>
internal sealed class KarmaInspector : Inspector
{
    public override string[] FlagStates => ["none", "less", "equal", "greater"];

    public override bool HasDoubles => true;

    public override int? StackPointer => KarmaMachine.StackPointer;

    public override int DepthChange(Machine machine) => Next(machine) switch
    {
        // A call into r15 pushes, and then carries on at the next instruction.
        { Opcode: Opcode.Calli } or { Opcode: Opcode.Call, Receiver: not KarmaMachine.InstructionPointer } => 1,
        { Opcode: Opcode.Ret } => -1,
        var i when i.Opcode == Opcode.Jmp || FunctionScan.IsComputedJump(i) =>
            FunctionScan.IsCallByJump((KarmaImage)machine.Image, machine.Pc) ? 1 : 0,
        _ => 0,
    };

    public override bool MayReturn(Machine machine) => FunctionScan.IsComputedJump(Next(machine));

    public override bool YieldsAddresses(Machine machine) =>
        Next(machine).Opcode is Opcode.La or Opcode.Prc or Opcode.Call or Opcode.Calli;

    public override IEnumerable<uint> Stack(Machine machine)
    {
        uint bottom = Math.Min(((KarmaImage)machine.Image).Stack, KarmaImage.MemoryWords - 1);
        for (uint cell = (uint)machine.GetRegister(KarmaMachine.StackPointer) + 1; cell <= bottom; cell++)
        {
            yield return cell;
        }
    }

    public override IEnumerable<uint> Functions(LoadedProgram program) =>
        program.Map?.Functions ?? new FunctionScan((KarmaImage)program.Image).Find(map: null);

    public override string DescribeFlags(uint flags) =>
        flags == 0 ? "none" : (flags & 0b1) != 0 ? "equal" : (flags & 0b100) != 0 ? "greater" : "less";

    public override unsafe void SetFlags(Machine machine, int state) =>
        *(long*)(machine.State + KarmaMachine.OrderOffset) = state == 0 ? KarmaMachine.NotCompared : state - 2;

    public override bool IsCode(Machine machine, uint address) => address < machine.Layout.CodeEnd;

    public override IEnumerable<Datum> Data(LoadedProgram program, Machine machine) => program.Map?.Data ?? [];

    private static Instruction Next(Machine machine) => machine.Pc < KarmaImage.MemoryWords
        ? ((KarmaImage)machine.Image).Dialect.Decode(machine.Code.ValueOf(machine.Pc))
        : new Instruction(Opcode.Unknown, 0);
}
