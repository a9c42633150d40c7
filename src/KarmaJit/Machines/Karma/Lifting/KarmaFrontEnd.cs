using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Machines.Karma.Lifting;

/// <summary>Karma, as the back end sees it.</summary>
internal sealed class KarmaFrontEnd(KarmaImage image, RunSettings settings) : FrontEnd
{
    /// <summary>The variable that holds the flags. It has the index of r15, which is no variable.</summary>
    public const int Order = KarmaMachine.InstructionPointer;

    // Enough for thousands of frames, and still above an array of a million words.
    private const uint UsualStackWords = 1 << 15;

    private const int MaxGuessedCallees = 8;

    private readonly Protection _protection = new(image, settings);
    private ComputedTargets? _computed;

    public override uint Entry => image.Entry;

    public override uint[] LikelyEntries => Computed.AddressTaken;

    public override MemoryLayout Layout { get; } = KarmaMachine.LayoutOf(image);

    public override Variable[] Variables { get; } = MakeVariables();

    public override int StackPointer => KarmaMachine.StackPointer;

    public override uint StackFloor =>
        image.Stack < KarmaImage.MemoryWords && image.Stack > image.Words.Length + UsualStackWords
            ? image.Stack + 1 - UsualStackWords
            : 0;

    public override FrameOffset[] FrameAtCall => image.Dialect.HasFrames ? [new(KarmaMachine.FramePointer, 0)] : [];

    private ComputedTargets Computed => _computed ??= new ComputedTargets(image);

    public override bool StartsFunction(uint address) => Computed.IsCalled(address);

    public override uint InitialCell(uint address) => address < image.Words.Length ? image.Words[address] : 0;

    public override Flow Decode(CodeView code, uint address)
    {
        uint next = address + 1;
        Instruction i = address < KarmaImage.MemoryWords
            ? image.Dialect.Decode(code[address])
            : new Instruction(Opcode.Unknown, 0);
        return i.Opcode switch
        {
            Opcode.Halt when address < image.CodeSize => new Flow(FlowKind.Next, next),
            Opcode.Unknown or Opcode.Halt => new Flow(FlowKind.Stop, next),
            Opcode.Syscall when (Syscall)i.Immediate == Syscall.Exit => new Flow(FlowKind.Stop, next),
            Opcode.Jmp when code.IsPatched(address) =>
                new Flow(FlowKind.Jump, next, [i.Address, .. Computed.OfJump(address)]),
            Opcode.Jmp => new Flow(FlowKind.Jump, next, i.Address),
            >= Opcode.Jne and <= Opcode.Jg => new Flow(FlowKind.Jump, next, i.Address, next),
            Opcode.Calli when code.IsPatched(address) => new Flow(FlowKind.Call, next, [i.Address, .. Computed.OfCall]),
            Opcode.Calli => new Flow(FlowKind.Call, next, i.Address),
            Opcode.Call => ComputedCall(code.Profile, address),
            Opcode.Ret => new Flow(FlowKind.Return, next),
            _ when i.Written >> KarmaMachine.InstructionPointer == 0 => new Flow(FlowKind.Next, next),
            Opcode.La or Opcode.Lc => new Flow(FlowKind.Jump, next, i.Address),
            Opcode.Addi => new Flow(FlowKind.Jump, next, next + i.Immediate),
            Opcode.Subi => new Flow(FlowKind.Jump, next, next - i.Immediate),
            Opcode.Pop => new Flow(FlowKind.Return, next),
            _ => ComputedJump(code.Profile, address),
        };
    }

    public override void Lift(Builder builder, uint address)
    {
        if (address < KarmaImage.MemoryWords)
        {
            new InstructionLifter(builder, image.Dialect, _protection, address).Lift();
        }
        else
        {
            builder.Decline();
        }
    }

    // A later phase of the program may call other functions, so a profile decides only among many.
    private Flow ComputedCall(ExecutionProfile? profile, uint site) =>
        profile is null || Computed.OfCall.Length is > 0 and <= MaxGuessedCallees
            ? new Flow(FlowKind.Call, site + 1, Computed.OfCall) { IsComputed = true }
            : new Flow(FlowKind.Call, site + 1, profile.TargetsOf(site, [])) { IsComputed = true };

    // A profile misses the jumps that compiled code has made, and those that land on the next instruction.
    private Flow ComputedJump(ExecutionProfile? profile, uint site)
    {
        uint[] guesses = Computed.OfJump(site);
        uint[] targets = profile?.TargetsOf(site, guesses) ?? guesses;
        bool lacksNext = Array.IndexOf(guesses, site + 1) >= 0 && Array.IndexOf(targets, site + 1) < 0;
        return new Flow(FlowKind.Jump, site + 1, lacksNext ? [.. targets, site + 1] : targets) { IsComputed = true };
    }

    private static Variable[] MakeVariables()
    {
        var variables = new Variable[KarmaMachine.Registers];
        for (int register = 0; register < Order; register++)
        {
            variables[register] =
                new Variable("r" + register, IrType.I32, KarmaMachine.RegistersOffset + (register * sizeof(uint)));
        }

        variables[Order] = new Variable("flags", IrType.I64, KarmaMachine.OrderOffset);
        return variables;
    }
}
