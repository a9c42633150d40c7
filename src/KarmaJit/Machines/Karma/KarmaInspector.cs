using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Machines.Karma;

/// <summary>Karma's calls, stack and flags, for the debugger and the profiler.</summary>
internal sealed class KarmaInspector : Inspector
{
    public override int DepthChange(Machine machine) => machine.Pc >= KarmaImage.MemoryWords
        ? 0
        : ((KarmaImage)machine.Image).Dialect.Decode(machine.Code.ValueOf(machine.Pc)) switch
        {
            // A call into r15 pushes, and then carries on at the next instruction.
            { Opcode: Opcode.Calli } or { Opcode: Opcode.Call, Receiver: not KarmaMachine.InstructionPointer } => 1,
            { Opcode: Opcode.Ret } => -1,
            _ => 0,
        };

    public override IEnumerable<uint> Stack(Machine machine)
    {
        uint bottom = Math.Min(((KarmaImage)machine.Image).Stack, KarmaImage.MemoryWords - 1);
        for (uint cell = (uint)machine.GetRegister(KarmaMachine.StackPointer) + 1; cell <= bottom; cell++)
        {
            yield return cell;
        }
    }

    public override IEnumerable<uint> Functions(LoadedProgram program)
    {
        var image = (KarmaImage)program.Image;
        Instruction[] code = [.. image.Words.Take((int)image.CodeSize).Select(image.Dialect.Decode)];
        IEnumerable<uint> called = TargetsOf(opcode => opcode == Opcode.Calli).Append(image.Entry);
        if (!code.Any(instruction => instruction.Opcode == Opcode.Call))
        {
            return called;
        }

        // A computed call most likely goes to code whose address is taken, and that nothing jumps or falls into.
        return called.Concat(TargetsOf(opcode => opcode == Opcode.La)
            .Except(TargetsOf(opcode => opcode is >= Opcode.Jmp and <= Opcode.Jg))
            .Where(address => address < code.Length && (address == 0 || EndsFlow(code[address - 1]))));

        IEnumerable<uint> TargetsOf(Func<Opcode, bool> refers) => code.Where(instruction => refers(instruction.Opcode)).Select(instruction => instruction.Address);
    }

    public override string DescribeFlags(uint flags) => flags == 0 ? "none" : (flags & 0b1) != 0 ? "equal" : (flags & 0b100) != 0 ? "greater" : "less";

    private static bool EndsFlow(Instruction instruction) =>
        instruction is { Opcode: Opcode.Jmp or Opcode.Ret } or { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit };
}
