using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Machines.Nabla.Lifting;

/// <summary>Says in IR what one Nabla instruction does.</summary>
internal sealed partial class InstructionLifter(Builder b, Instruction i, uint address, uint callLimit)
{
    private Node Left => Value(i.LeftRegister, i.LeftNumber);

    private Node Right => Value(i.RightRegister, i.RightNumber);

    private Node LeftDouble => Left.Apply(Op.AsDouble);

    private Node RightDouble => Right.Apply(Op.AsDouble);

    private Node ShiftCount => Right.Apply(Op.Low) & 63;

    private Node AreNear =>
        LeftDouble.With(Op.SubDouble, b.Graph.Const(NablaMachine.Tolerance)).With(Op.LessDouble, RightDouble)
        & RightDouble.With(Op.LessDouble, LeftDouble.With(Op.AddDouble, b.Graph.Const(NablaMachine.Tolerance)));

    public void Lift()
    {
        switch (i.Opcode)
        {
            case Opcode.Nop or Opcode.StoreFunction: break;
            case Opcode.Mov: Set(Right); break;
            case Opcode.Add: Set(Left + Right); break;
            case Opcode.Sub: Set(Left - Right); break;
            case Opcode.Mul: Set(Left * Right); break;
            case Opcode.Div: Divide(); break;
            case Opcode.Lsh: Set(Left.With(Op.Shl, ShiftCount)); break;
            case Opcode.Rsh: Set(Left.With(Op.ShrSigned, ShiftCount)); break;
            case Opcode.And: Set(Left & Right); break;
            case Opcode.Or: Set(Left | Right); break;
            case Opcode.Xor: Set(Left ^ Right); break;
            case Opcode.Not: Set(~Left); break;

            case Opcode.AddD: Calculate(Op.AddDouble); break;
            case Opcode.SubD: Calculate(Op.SubDouble); break;
            case Opcode.MulD: Calculate(Op.MulDouble); break;
            case Opcode.DivD: Calculate(Op.DivDouble); break;

            case Opcode.Bgt: Branch(Right.With(Op.LessSigned, Left)); break;
            case Opcode.Bgte: Branch(!Left.With(Op.LessSigned, Right)); break;
            case Opcode.Blt: Branch(Left.With(Op.LessSigned, Right)); break;
            case Opcode.Blte: Branch(!Right.With(Op.LessSigned, Left)); break;
            case Opcode.Beq: Branch(Left.With(Op.Equal, Right)); break;
            case Opcode.Bne: Branch(!Left.With(Op.Equal, Right)); break;
            case Opcode.BgtD: Branch(RightDouble.With(Op.LessDouble, LeftDouble)); break;
            case Opcode.BgteD: Branch(RightDouble.With(Op.LessOrEqualDouble, LeftDouble)); break;
            case Opcode.BltD: Branch(LeftDouble.With(Op.LessDouble, RightDouble)); break;
            case Opcode.BlteD: Branch(LeftDouble.With(Op.LessOrEqualDouble, RightDouble)); break;
            case Opcode.BeqD: Branch(AreNear); break;
            case Opcode.BneD: Branch(!AreNear); break;
            case Opcode.Jmp: b.Jump(b.Const(i.Target)); break;

            case Opcode.Size: Set(Size.Apply(Op.Widen)); break;
            case Opcode.Ldb or Opcode.Ldw: Set(Load(Offset(), Reach)); break;
            case Opcode.Stb or Opcode.Stw: Store(Offset(), Reach); break;
            case Opcode.Push or Opcode.Pushw: Push(); break;
            case Opcode.Pop or Opcode.Popw: Pop(); break;

            case Opcode.StoreRoi when callLimit >= Frame.Bytes: OpenFrame(); break;
            case Opcode.Call: Enter(); break;
            case Opcode.Ret: Return(); break;
            case Opcode.Yield: Yield(); break;
            default: b.Decline(); break;
        }
    }

    private Node Value(byte register, long number) =>
        register is Instruction.NoRegister or NablaMachine.CommandRegister
            ? b.Graph.Const(IrType.I64, number)
            : b[register];

    /// <summary>
    /// Writes the destination. That may be a device command, which cannot be taken back, so no check may follow it.
    /// </summary>
    private void Set(Node value)
    {
        if (i.Destination != NablaMachine.CommandRegister)
        {
            b[i.Destination] = value;
        }
        else if (!value.Is(0))
        {
            var command = Helper.Of<NablaMachine>(nameof(NablaMachine.TryCommand));
            b.Require(b.Call(command, value, b[NablaMachine.DataRegister]));
            b[NablaMachine.DataRegister] = b.Call(Helper.Of<NablaMachine>(nameof(NablaMachine.LastAnswer)));
        }
    }

    private void Divide()
    {
        // The host traps on 0 and may on -1. For both, the product is the answer.
        Node traps = (Right + 1).With(Op.Less, 2);
        Set(traps.Select(Left * Right, Left.With(Op.DivSigned, traps.Select(b.Graph.Const(IrType.I64, 1), Right))));
    }

    private void Calculate(Op op) => Set(LeftDouble.With(op, RightDouble).Apply(Op.AsBits));

    private void Branch(Node condition) => b.JumpIf(condition, b.Const(i.Target));
}
