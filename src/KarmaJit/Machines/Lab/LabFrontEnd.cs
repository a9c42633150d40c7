using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Lab;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Machines.Lab;

/// <summary>The lab machine, as the back end sees it.</summary>
internal sealed class LabFrontEnd(LabImage image) : FrontEnd
{
    private const int Ip = LabMachine.InstructionPointer;

    private static readonly Interval AllMemory = new(0, LabImage.MemoryBytes - 1);

    private readonly CodeScan _scan = new(image.Bytes);

    public override uint Entry => 0;

    public override uint[] LikelyEntries => _scan.Orphans;

    public override MemoryLayout Layout { get; } = image.Layout;

    /// <summary>r1 to r15.</summary>
    public override Variable[] Variables { get; } = MakeVariables();

    public override uint InitialCell(uint address) => address < image.Bytes.Length ? image.Bytes[address] : 0u;

    public override Flow Decode(CodeView code, uint address)
    {
        if (InstructionAt(code, address) is not { } i)
        {
            return new Flow(FlowKind.Stop, address + 1);
        }

        uint next = address + i.Info.Length;
        CodeScan.Finding? found = _scan.At(address);
        uint[] targets = i.Opcode == Opcode.LoadImmediate ? [i.Immediate] : found?.Targets ?? [];
        return !CodeScan.Jumps(i) ? new Flow(i.Opcode == Opcode.Exit ? FlowKind.Stop : FlowKind.Next, next)
            : CodeScan.IsConditional(i) ? new Flow(FlowKind.Jump, next, [.. targets, next])
            : found is { IsCall: true } ? new Flow(FlowKind.Call, next, targets)
            : targets.Length > 0 ? new Flow(FlowKind.Jump, next, targets)
            : found is { IsReturn: false } ? new Flow(FlowKind.Jump, next, _scan.Orphans)
            : new Flow(FlowKind.Return, next);
    }

    public override void Lift(Builder builder, uint address)
    {
        if (InstructionAt(builder.Code, address) is not { Opcode: not Opcode.Exit } i)
        {
            builder.DeclineAt(address);
            return;
        }

        builder.FetchFixed(address, 1 + i.Info.Registers);
        switch (i.Opcode)
        {
            case Opcode.MoveIf when i.A == Ip: builder.JumpIf(IsSet(i.C), Get(i.B)); break;
            case Opcode.MoveIf: Set(IsSet(i.C).Select(Get(i.B), Get(i.A))); break;
            case Opcode.Store: builder.Store(IrType.I32, Get(i.A), Get(i.B), AllMemory); break;
            case Opcode.Load: Set(builder.Load(IrType.I32, Get(i.B), AllMemory)); break;
            case Opcode.LoadImmediate: Set(builder.FetchOperand(address + 2, bytes: 2) << 16 >> 16); break;
            case Opcode.Subtract: Set(Get(i.B) - Get(i.C)); break;
            case Opcode.Out: Print(nameof(LabMachine.TryOut)); break;
            default: Print(nameof(LabMachine.TryOutNumber)); break;
        }

        // r0 is a constant in each instruction, and writing it is a jump.
        Node Get(int register) => register == Ip ? builder.Const(address + i.Info.Length) : builder[register - 1];

        Node IsSet(int register) => !Get(register).With(Op.Equal, 0);

        void Set(Node value)
        {
            if (i.A == Ip)
            {
                builder.Jump(value);
            }
            else
            {
                builder[i.A - 1] = value;
            }
        }

        void Print(string method) => builder.Require(builder.Call(Helper.Of<LabMachine>(method), Get(i.A)));
    }

    /// <summary>The instruction at an address, or null where the machine would fault.</summary>
    private static Instruction? InstructionAt(CodeView code, uint address)
    {
        var i = new Instruction(code.BytesAt(address, LabImage.MemoryBytes));
        return i.IsValid && address + i.Info.Length <= LabImage.MemoryBytes ? i : null;
    }

    private static Variable[] MakeVariables()
    {
        var variables = new Variable[LabMachine.Registers - 1];
        for (int register = 1; register < LabMachine.Registers; register++)
        {
            int offset = LabMachine.RegistersOffset + (register * sizeof(uint));
            variables[register - 1] = new Variable("r" + register, IrType.I32, offset);
        }

        return variables;
    }
}
