using KarmaJit.Machines.Karma.Lifting.Conventions;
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

    private const int MaxGuessedCallees = 8;

    private readonly Protection _protection = new(image, settings);
    private readonly Lazy<Convention> _convention = new(() => new Convention(image));

    public override uint Entry => image.Entry;

    public override uint[] LikelyEntries => Convention.Entries();

    public override MemoryLayout Layout { get; } = KarmaMachine.LayoutOf(image);

    public override Variable[] Variables { get; } = MakeVariables();

    public override List<GuestStack> Stacks => Convention.Bases.Stacks;

    public override uint ImageEnd => (uint)image.Words.Length;

    private Convention Convention => _convention.Value;

    private ComputedTargets Computed => Convention.Targets;

    /// <summary>Whether an instruction ends the run, or faults whatever the registers hold.</summary>
    public static bool Stops(Instruction i) =>
        i is { Opcode: Opcode.Unknown } or { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit }
            or { Opcode: Opcode.Divi, Immediate: 0 };

    // Only r15 itself and the pair at r14 reach it, which spares most instructions the look at the table.
    public static bool WritesInstructionPointer(Instruction i) =>
        i.Receiver >= KarmaMachine.StackPointer && i.Opcode != Opcode.Unknown
        && i.Written >> KarmaMachine.InstructionPointer != 0;

    public override bool StartsFunction(uint address) => Convention.StartsFunction(address);

    public override bool NeverReturns(uint function) => Convention.NeverReturns(function);

    public override bool MayBeData(uint address) => Convention.MayBeData(address);

    public override uint FunctionAround(uint address) => Convention.FunctionAround(address);

    public override List<StackBase> BasesAt(uint address) => Convention.BasesAt(address);

    public override uint InitialCell(uint address) => address < image.Words.Length ? image.Words[address] : 0;

    public override Flow Decode(CodeView code, uint address)
    {
        uint next = address + 1;
        Instruction i = address < KarmaImage.MemoryWords
            ? image.Dialect.Decode(code[address])
            : new Instruction(Opcode.Unknown, 0);
        if (Stops(i) || (i.Opcode == Opcode.Halt && address >= image.CodeSize))
        {
            return new Flow(FlowKind.Stop, next);
        }

        FlowKind kind = i.Opcode is Opcode.Call or Opcode.Calli || Convention.Has(address, Mark.Calls)
            ? FlowKind.Call
            : FlowKind.Jump;
        return i.Opcode switch
        {
            Opcode.Jmp or Opcode.Calli when code.IsPatched(address) => new Flow(
                kind, next, [i.Address, .. kind == FlowKind.Call ? Computed.OfCall : Computed.OfJump(address)]),
            Opcode.Jmp or Opcode.Calli => new Flow(kind, next, i.Address) { Weight = 0 },
            >= Opcode.Jne and <= Opcode.Jg => new Flow(FlowKind.Jump, next, i.Address, next),
            Opcode.Ret => new Flow(FlowKind.Return, next) { Weight = 0 },
            _ when i.Opcode != Opcode.Call && !WritesInstructionPointer(i) =>
                new Flow(FlowKind.Next, next) { Weight = FoldsAway(i, address) ? 0 : 1 },
            _ when Convention.OnlyTargetOf(address) is { } target && !code.IsPatched(address) =>
                new Flow(kind, next, target) { Weight = 0 },
            Opcode.La or Opcode.Lc => new Flow(FlowKind.Jump, next, i.Address),
            Opcode.Addi => new Flow(FlowKind.Jump, next, next + i.Immediate),
            Opcode.Subi => new Flow(FlowKind.Jump, next, next - i.Immediate),
            _ when kind == FlowKind.Call => ComputedCall(code.Profile, address),
            _ when Convention.Has(address, Mark.Returns) || i.Opcode == Opcode.Pop =>
                new Flow(FlowKind.Return, next) { Weight = 0 },
            _ when Convention.Has(address, Mark.TailCalls) => new Flow(FlowKind.Jump, next) { IsComputed = true },
            _ => ComputedJump(code.Profile, address),
        };
    }

    public override void Lift(Builder builder, uint address)
    {
        if (address < KarmaImage.MemoryWords)
        {
            new InstructionLifter(builder, image.Dialect, _protection, Convention, address).Lift();
        }
        else
        {
            builder.Decline();
        }
    }

    /// <summary>
    /// Whether an instruction only moves a value between registers and cells whose addresses are known.
    /// </summary>
    private bool FoldsAway(Instruction i, uint address) => i.Opcode switch
    {
        Opcode.Lc or Opcode.La or Opcode.Mov or Opcode.Load or Opcode.Store or Opcode.Cmp or Opcode.Cmpi => true,
        Opcode.Addi or Opcode.Subi => i.Immediate == 0 || Convention.Bases.StackOf(i.Receiver) is not null,
        _ => Convention.Has(address, Mark.AddressesStack),
    };

    // A later phase of the program may call other functions, so a profile decides only among many.
    private Flow ComputedCall(ExecutionProfile? profile, uint site) =>
        profile is null || Computed.OfCall.Length is > 0 and <= MaxGuessedCallees
            ? new Flow(FlowKind.Call, site + 1, Computed.OfCall) { IsComputed = true }
            : new Flow(FlowKind.Call, site + 1, profile.TargetsOf(site, [])) { IsComputed = true };

    private Flow ComputedJump(ExecutionProfile? profile, uint site)
    {
        // A profile misses the jumps that compiled code has made, and those that land on the next instruction.
        uint[] cases = Computed.CasesOf(site);
        uint[] targets = profile?.TargetsOf(site, cases) ?? cases;
        bool lacksNext = Array.IndexOf(cases, site + 1) >= 0 && Array.IndexOf(targets, site + 1) < 0;
        return new Flow(FlowKind.Jump, site + 1, lacksNext ? [.. targets, site + 1] : targets)
        {
            IsComputed = true,
            HasUnseenTargets = targets.Length < cases.Length,
        };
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
