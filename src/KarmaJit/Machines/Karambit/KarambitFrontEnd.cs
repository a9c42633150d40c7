using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Machines.Karambit;

/// <summary>Karambit, as the back end sees it.</summary>
internal sealed class KarambitFrontEnd(KarambitImage image, RunSettings settings) : FrontEnd
{
    private const int Difference = KarambitMachine.Registers;

    private readonly CodeScan _scan = new(image.Origin, image.Bytes, image.Entry);

    public override uint Entry => image.Entry;

    public override MemoryLayout Layout { get; } = image.Layout;

    public override Variable[] Variables { get; } =
    [
        Register(0),
        Register(1),
        Register(2),
        Register(3),
        new("difference", IrType.I32, KarambitMachine.DifferenceOffset),
    ];

    public override uint InitialCell(uint address) =>
        address - image.Origin < image.Bytes.Length ? image.Bytes[address - image.Origin] : 0u;

    public override Flow Decode(CodeView code, uint address)
    {
        Instruction? found = InstructionAt(code, address);
        uint next = address + (found?.Info.Length ?? 1);
        return found switch
        {
            null => new Flow(FlowKind.Stop, next),
            { Opcode: Opcode.Jmp } jump => new Flow(FlowKind.Jump, next, _scan.TargetsOf(address, jump)),
            { Opcode: Opcode.Jz or Opcode.Jnz } branch =>
                new Flow(FlowKind.Jump, next, [.. _scan.TargetsOf(address, branch), next]),
            _ => new Flow(FlowKind.Next, next),
        };
    }

    public override void Lift(Builder builder, uint address)
    {
        if (InstructionAt(builder.Code, address) is not { } i)
        {
            builder.DeclineAt(address);
            return;
        }

        // The number of a system call decides what is lifted, as a register does.
        InstructionInfo info = i.Info;
        builder.FetchFixed(address, i.Opcode == Opcode.Sys ? (int)info.Length : info.OperandOffset);
        Node operand = info.Operand == Operand.None
            ? builder[i.B]
            : builder.FetchOperand(address + (uint)info.OperandOffset, (int)info.Operand);
        switch (i.Opcode)
        {
            case Opcode.Ldi or Opcode.Mov: builder[i.A] = operand; break;
            case Opcode.Ldm: builder[i.A] = builder.Load(IrType.U8, operand, operand.Range); break;
            case Opcode.Stm: builder.Store(IrType.U8, operand, builder[i.A], operand.Range); break;
            case Opcode.Add or Opcode.Addi: builder[i.A] = (builder[i.A] + operand) & byte.MaxValue; break;
            case Opcode.Sub or Opcode.Subi: builder[i.A] = (builder[i.A] - operand) & byte.MaxValue; break;
            case Opcode.Cmp or Opcode.Cmpi: builder[Difference] = builder[i.A] - operand; break;
            case Opcode.Jmp: builder.Jump(operand); break;
            case Opcode.Jz: builder.JumpIf(builder[Difference].With(Op.Equal, 0), operand); break;
            case Opcode.Jnz: builder.JumpIf(!builder[Difference].With(Op.Equal, 0), operand); break;
            default: SystemCall(builder, (Syscall)i.A); break;
        }
    }

    private static Variable Register(int index) =>
        new("r" + index, IrType.I32, KarambitMachine.RegistersOffset + (index * sizeof(uint)));

    /// <summary>
    /// The instruction at an address, or null where the run may end: at HLT, at a fault, and at the end of memory.
    /// </summary>
    private static Instruction? InstructionAt(CodeView code, uint address)
    {
        if (address >= KarambitMachine.Brink)
        {
            return null;
        }

        var i = new Instruction(code.BytesAt(address, KarambitImage.MemoryBytes));
        return i is { IsValid: true, Opcode: not (Opcode.Hlt or Opcode.OriginalHlt) } ? i : null;
    }

    private void SystemCall(Builder b, Syscall call)
    {
        switch (call)
        {
            case Syscall.PutChar:
                b.Require(Invoke(nameof(KarambitMachine.TryPutChar), b[0]));
                break;
            case Syscall.PrintString:
                var print = Helper.Of<KarambitMachine>(nameof(KarambitMachine.TryPrintString), touchesMemory: true);
                b.Require(b.Call(print, b[0] | (b[1] << 8)));
                break;
            case Syscall.ClearScreen:
                Invoke(nameof(KarambitMachine.ClearScreen));
                break;
            case Syscall.Plot:
                Invoke(nameof(KarambitMachine.Plot), b[0], b[1], b[2]);
                break;
            case Syscall.Render:
                b.Require(Invoke(nameof(KarambitMachine.TryRender)));
                break;
            case Syscall.Sleep when settings.NoSleep:
                break;
            case Syscall.Key:
                b[0] = Invoke(nameof(KarambitMachine.ReadKey));
                b.Require(!b[0].With(Op.Equal, KarambitMachine.NoKey));
                break;
            default:
                b.Decline();
                break;
        }

        Node Invoke(string method, params Node[] arguments) => b.Call(Helper.Of<KarambitMachine>(method), arguments);
    }
}
