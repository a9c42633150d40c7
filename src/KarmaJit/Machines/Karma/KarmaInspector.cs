using KarmaJit.Guests;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma;

/// <summary>Karma's calls, stack, flags and constants, for the debugger and the profiler.</summary>
internal sealed class KarmaInspector : Inspector
{
    public override string[] FlagStates => ["none", "less", "equal", "greater"];

    public override bool HasDoubles => true;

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

        IEnumerable<uint> TargetsOf(Func<Opcode, bool> refers) =>
            code.Where(instruction => refers(instruction.Opcode)).Select(instruction => instruction.Address);
    }

    public override string DescribeFlags(uint flags) =>
        flags == 0 ? "none" : (flags & 0b1) != 0 ? "equal" : (flags & 0b100) != 0 ? "greater" : "less";

    public override unsafe void SetFlags(Machine machine, int state) =>
        *(long*)(machine.State + KarmaMachine.OrderOffset) = state == 0 ? KarmaMachine.NotCompared : state - 2;

    public override bool IsCode(Machine machine, uint address) => address < machine.Layout.CodeEnd;

    public override IEnumerable<Datum> Data(LoadedProgram program, Machine machine)
    {
        SourceLabel[] labels = program.Map?.Labels ?? [];
        uint[] words = ((KarmaImage)program.Image).Words;
        for (int i = 0; i < labels.Length; i++)
        {
            (string name, uint address) = labels[i];
            int room = (i + 1 < labels.Length ? (int)labels[i + 1].Address : words.Length) - (int)address;
            Datum? datum = KeywordAt(address) switch
            {
                "uint32" => new(name, address, 1, DatumKind.Integers),
                "uint64" => new(name, address, 2, DatumKind.WideInteger),
                "double" => new(name, address, 2, DatumKind.Double),
                "char" => new(name, address, 1, DatumKind.Character),
                "string" => new(name, address, words.AsSpan((int)address).IndexOf(0u) + 1, DatumKind.Text),
                Syntax.CodeWord or Syntax.ConstantWord or Syntax.DataWord => new(
                    name, address, RawWords(address, room), DatumKind.Integers),
                _ => null,
            };
            if (datum is not null)
            {
                yield return datum;
            }
        }

        int RawWords(uint first, int room) =>
            Enumerable.Range((int)first, room).TakeWhile(cell => KeywordAt((uint)cell) is ['.', ..]).Count();

        string? KeywordAt(uint address) => program.Map!.LineAt(address) is { } line
            ? new Statement(program.Sources[line.File].Line(line.Line), Semicolons.Text).Keyword.Text.ToLowerInvariant()
            : null;
    }

    private static bool EndsFlow(Instruction instruction) => instruction
        is { Opcode: Opcode.Jmp or Opcode.Ret }
        or { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit };
}
