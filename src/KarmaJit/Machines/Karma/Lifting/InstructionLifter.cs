using KarmaJit.Machines.Karma.Lifting.Conventions;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Machines.Karma.Lifting;

/// <summary>Says in IR what one Karma instruction does.</summary>
internal sealed partial class InstructionLifter(
    Builder b, Dialect dialect, Protection protection, Convention convention, uint address)
{
    private const int Fp = KarmaMachine.FramePointer;
    private const int Sp = KarmaMachine.StackPointer;
    private const int Ip = KarmaMachine.InstructionPointer;

    private readonly Instruction _i = dialect.Decode(b.Code[address]);

    // A constant, unless the guest patches the instruction.
    private Node _word = null!;

    private Node Receiver { get => this[_i.Receiver]; set => this[_i.Receiver] = value; }

    private Node Address => _word & Instruction.AddressMask;

    /// <summary>The second operand: the source plus the modifier, the immediate, or the address.</summary>
    private Node Operand => _i.Info.Format switch
    {
        Format.RR => this[_i.Source] + (_word << 16 >> 16),
        Format.RI => _word << 12 >> 12,
        _ => Address,
    };

    private Node Flags { get => b[KarmaFrontEnd.Order]; set => b[KarmaFrontEnd.Order] = value; }

    private Node Compared => !Flags.With(Op.Equal, KarmaMachine.NotCompared);

    private Node IsLess => Flags.With(Op.LessSigned, 0);

    private Node IsGreater => b.Graph.Const(IrType.I64, 0).With(Op.LessSigned, Flags);

    // r15 is a constant in each instruction, and writing it is a jump.
    private Node this[int register]
    {
        get => register == Ip ? b.Const(address + 1) : b[register];
        set
        {
            if (register == Ip)
            {
                b.Jump(value);
            }
            else
            {
                b[register] = value;
            }
        }
    }

    public void Lift()
    {
        bool hasPairAtIp = _i.Opcode != Opcode.Unknown && _i.Named >> KarmaMachine.Registers != 0;
        if (_i.Opcode is Opcode.Unknown or Opcode.Halt || hasPairAtIp || protection.ObjectionTo(_i) is not null)
        {
            b.Fetch(address, operandBits: 0);
            b.Decline();
            return;
        }

        uint operandBits = _i.Info.Format == Format.RR ? Instruction.ModifierMask : Instruction.AddressMask;
        _word = b.Fetch(address, _i.Opcode == Opcode.Syscall ? 0 : operandBits);
        switch (_i.Opcode)
        {
            case Opcode.Add or Opcode.Addi: Receiver += Operand; break;
            case Opcode.Sub or Opcode.Subi: Receiver -= Operand; break;
            case Opcode.Mul or Opcode.Muli: SetPair(Receiver.Apply(Op.Widen) * Operand.Apply(Op.Widen)); break;
            case Opcode.Div or Opcode.Divi: Divide(); break;

            case Opcode.Not: Receiver = ~Receiver; break;
            case Opcode.Shl or Opcode.Shli: Shift(Op.Shl); break;
            case Opcode.Shr or Opcode.Shri: Shift(Op.Shr); break;
            case Opcode.And or Opcode.Andi: Receiver &= Operand; break;
            case Opcode.Or or Opcode.Ori: Receiver |= Operand; break;
            case Opcode.Xor or Opcode.Xori: Receiver ^= Operand; break;

            case Opcode.Itod: SetDouble(Operand.Apply(Op.Widen).Apply(Op.ToDouble)); break;
            case Opcode.Dtoi: RoundDown(); break;
            case Opcode.Addd: Calculate(Op.AddDouble); break;
            case Opcode.Subd: Calculate(Op.SubDouble); break;
            case Opcode.Muld: Calculate(Op.MulDouble); break;
            case Opcode.Divd: DivideDoubles(); break;

            case Opcode.Cmp or Opcode.Cmpi: Flags = Receiver.With(Op.Order, Operand); break;
            case Opcode.Cmpd: CompareDoubles(); break;
            case Opcode.Jmp: b.Jump(Address); break;
            case Opcode.Jne: b.JumpIf(!Flags.With(Op.Equal, 0) & Compared, Address); break;
            case Opcode.Jeq: b.JumpIf(Flags.With(Op.Equal, 0), Address); break;
            case Opcode.Jle: b.JumpIf(!IsGreater & Compared, Address); break;
            case Opcode.Jl: b.JumpIf(IsLess & Compared, Address); break;
            case Opcode.Jge: b.JumpIf(!IsLess, Address); break;
            case Opcode.Jg: b.JumpIf(IsGreater, Address); break;

            case Opcode.Push: Push(Receiver + Operand); break;
            case Opcode.Pop: Receiver = Pop() + Operand; break;

            case Opcode.Lc or Opcode.La or Opcode.Mov: Receiver = Operand; break;
            case Opcode.Load or Opcode.Loadr: Receiver = Load(Operand, AddressesStack); break;
            case Opcode.Load2 or Opcode.Loadr2: LoadPair(Operand); break;
            case Opcode.Store or Opcode.Storer: Store(Operand, Receiver); break;
            case Opcode.Store2 or Opcode.Storer2: StorePair(Operand); break;

            case Opcode.Prc: OpenFrame(); break;
            case Opcode.Calli: Call(Address); break;
            case Opcode.Call: CallAndLink(Operand); break;
            case Opcode.Ret: Return(); break;
            default: SystemCall(); break;
        }
    }

    private Node Pair(int register) => this[register].With(Op.Pack, this[register + 1]);

    private void SetPair(Node value) => (Receiver, this[_i.Receiver + 1]) = (value.Apply(Op.Low), value.Apply(Op.High));

    private Node Double(int register) => Pair(register).Apply(Op.AsDouble);

    private void SetDouble(Node value) => SetPair(value.Apply(Op.AsBits));

    private void Divide()
    {
        // The quotient fits exactly when the high half is below the divisor, which also rules out zero.
        (Node dividend, Node divisor) = (Pair(_i.Receiver), Operand);
        b.Require(this[_i.Receiver + 1].With(Op.Less, divisor));
        divisor = divisor.Apply(Op.Widen);
        Receiver = dividend.With(Op.Div, divisor).Apply(Op.Low);
        this[_i.Receiver + 1] = dividend.With(Op.Rem, divisor).Apply(Op.Low);
    }

    private void Shift(Op op)
    {
        b.Require(Operand.With(Op.Less, 32));
        Receiver = Receiver.With(op, Operand);
    }

    private void Calculate(Op op) => SetDouble(Double(_i.Receiver).With(op, Double(_i.Source)));

    private void DivideDoubles()
    {
        b.Require(!Double(_i.Source).With(Op.EqualDouble, b.Graph.Const(0.0)));
        Calculate(Op.DivDouble);
    }

    private void CompareDoubles()
    {
        (Node left, Node right) = (Double(_i.Receiver), Double(_i.Source));
        Flags = right.With(Op.LessDouble, left).With(Op.Order, left.With(Op.LessDouble, right));
    }

    private void RoundDown()
    {
        // Both tests fail for a NaN. Only the framed dialect takes negative values.
        Node value = Double(_i.Source);
        b.Require(value.With(Op.LessDouble, b.Graph.Const((double)uint.MaxValue + (dialect.HasFrames ? 0 : 1))));
        if (!dialect.HasFrames)
        {
            b.Require(b.Graph.Const(0.0).With(Op.LessOrEqualDouble, value));
        }

        Receiver = value.Apply(Op.Floor).Apply(Op.Low);
    }
}
