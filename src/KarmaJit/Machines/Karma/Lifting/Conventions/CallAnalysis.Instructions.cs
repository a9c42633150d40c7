using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Machines.Karma.Lifting.Conventions;

// What one instruction does to a state. Only sums of an origin and a constant are followed.
internal sealed partial class CallAnalysis
{
    private const int Sp = KarmaMachine.StackPointer;
    private const int Fp = KarmaMachine.FramePointer;
    private const int Ip = KarmaMachine.InstructionPointer;

    // The instruction that is being looked at, and the state that it changes.
    private Function _function = null!;
    private State _state = null!;
    private uint _address;

    /// <summary>What it has put in r15, if anything.</summary>
    private Value _target;

    private Value this[int register]
    {
        get => register == Ip ? Value.Constant(_address + 1) : _state[register].Solved;
        set
        {
            if (register >= Ip)
            {
                _target = value;
            }
            else
            {
                _state[register] = _bases.IsStackPointer(register) ? AsStackPointer(register, value) : value;
            }
        }
    }

    private static Value Sum(Value a, Value b) => b.IsConstant ? a + b.Offset : a.IsConstant ? b + a.Offset : default;

    private static Value Calculate(Opcode opcode, Value a, Value b) => opcode switch
    {
        Opcode.Add or Opcode.Addi => Sum(a, b),
        Opcode.Sub or Opcode.Subi when b.IsConstant => a + -b.Offset,
        _ when a.Origin is { Kind: OriginKind.Fresh, Place.IsKnown: true } =>
            Calculate(opcode, a.Origin.Place + a.Offset, b),
        _ when !a.IsConstant || !b.IsConstant => default,
        Opcode.Shl or Opcode.Shli => Value.Constant((uint)a.Offset << b.Offset),
        Opcode.Shr or Opcode.Shri => Value.Constant((uint)a.Offset >> b.Offset),
        Opcode.Or or Opcode.Ori => Value.Constant((uint)(a.Offset | b.Offset)),
        _ => default,
    };

    // Most instructions calculate with what is unknown already.
    private bool ChangesNothing(Instruction i) => i.Opcode switch
    {
        Opcode.Cmp or Opcode.Cmpi => true,
        (>= Opcode.Add and <= Opcode.Subi) or (>= Opcode.Not and <= Opcode.Xori) =>
            i.Receiver < Ip && !_state[i.Receiver].IsKnown,
        _ => false,
    };

    private void Execute(Instruction i)
    {
        Value operand = i.Info.Format switch
        {
            Format.RR => this[i.Source] + (int)i.Modifier,
            Format.RI => Value.Constant(i.Immediate),
            _ => Value.Constant(i.Address),
        };
        switch (i.Opcode)
        {
            case Opcode.Lc or Opcode.La or Opcode.Mov:
                this[i.Receiver] = operand;
                break;
            case Opcode.Load or Opcode.Loadr:
                this[i.Receiver] = Load(operand, i.Receiver);
                break;
            case Opcode.Store or Opcode.Storer:
                Store(operand, this[i.Receiver], i.Receiver);
                break;
            case Opcode.Push:
                Push(this[i.Receiver] + operand.Offset, i.Receiver);
                break;
            case Opcode.Pop:
                this[i.Receiver] = Pop(i.Receiver) + operand.Offset;
                break;
            case Opcode.Prc:
                OpenFrame();
                break;
            case Opcode.Call or Opcode.Calli:
                EnterCallee(i, operand);
                break;
            case Opcode.Ret:
                Return((int)i.Address);
                break;
            case >= Opcode.Jmp and <= Opcode.Jg:
                _target = operand;
                break;
            case >= Opcode.Load2 and <= Opcode.Storer2:
                NoteAccess(operand);
                goto default;
            default:
                if (i.Written == 1 << i.Receiver)
                {
                    this[i.Receiver] = Calculate(i.Opcode, this[i.Receiver], operand);
                }
                else if (i.Written != 0)
                {
                    this[i.Receiver] = default;
                    this[i.Receiver + 1] = default;
                }

                break;
        }
    }

    private void EnterCallee(Instruction i, Value target)
    {
        Push(this[Ip], Ip);
        if (_image.Dialect.HasFrames)
        {
            OpenFrame();
        }

        if (i.Opcode == Opcode.Call)
        {
            this[i.Receiver] = this[Ip];
        }

        _target = target;
    }

    private void Return(int arguments)
    {
        if (_image.Dialect.HasFrames)
        {
            CloseFrame();
            _target = Pop(Ip);
            CloseFrame();
        }
        else
        {
            // It pops what the call has pushed, which tells what any call since has done to the stack.
            State.TrySolve(this[Sp], new Value(State.EntryValueOf(Sp), 0));
            _target = Pop(Ip);
            this[Sp] += arguments;
        }
    }

    private void OpenFrame()
    {
        Push(this[Fp], Fp);
        this[Fp] = this[Sp];
    }

    private void CloseFrame()
    {
        this[Sp] = this[Fp];
        this[Fp] = Pop(Fp);
    }

    private void Push(Value value, int register)
    {
        Store(this[Sp], value, register);
        this[Sp] += -1;
    }

    private Value Pop(int receiver)
    {
        this[Sp] += 1;
        return Load(this[Sp], receiver);
    }

    private Value Load(Value address, int receiver)
    {
        NoteAccess(address);
        Value value = _state.Load(address, _bases);
        if (value.IsKnown || !address.IsConstant)
        {
            bool matters = value.Origin?.Kind != OriginKind.Cell || receiver == Ip
                || _bases.StackOf(receiver) is not null || IsReturnAddress(value);
            return matters ? value : default;
        }

        // A caller may have left something in a fixed cell, and a program may keep its stack's start in one.
        if (_function.FirstCall?.State.Stored(address).IsKnown == true)
        {
            return new Value(new Origin(OriginKind.Cell, Ip) { Place = address }, 0);
        }

        bool isStart = _bases.IsStackPointer(receiver) && _bases.StackOf(receiver)!.Start is null
            && (uint)address.Offset < _image.Words.Length;
        return isStart ? Value.Constant(_image.Words[address.Offset]) : default;
    }

    private void Store(Value address, Value value, int register)
    {
        NoteAccess(address);
        bool matters = _bases.StackOf(register) is not null
            || (value.IsConstant ? IsAheadAfterJump((uint)value.Offset, _address) : IsReturnAddress(value));
        _state.Store(address, matters ? value : default);
    }

    private void NoteAccess(Value address)
    {
        if (address.Origin is not { Kind: OriginKind.Register or OriginKind.Fresh } origin
            || _bases.StackOf(origin.Register) is null)
        {
            return;
        }

        _marks[_address] |= Mark.AddressesStack;
        if (origin.Kind == OriginKind.Register)
        {
            _function.AddressedThrough |= 1 << origin.Register;
        }

        NoteUse(origin);
    }

    /// <summary>A stack starts where its pointer was put, if the program goes on to use it there.</summary>
    private void NoteUse(Origin? origin)
    {
        if (origin is { Kind: OriginKind.Fresh, Place.IsKnown: true } && _bases.StackOf(origin.Register) is { } stack)
        {
            uint start = (uint)origin.Place.Offset;
            _movedStacks |= stack.Start is { } known && known != start ? 1 << origin.Register : 0;
            stack.Start = start;
        }
    }

    private Value AsStackPointer(int register, Value value)
    {
        if (value.IsConstant)
        {
            return new Value(FreshOrigin(register, place: value, isSolvable: false), 0);
        }

        // The first step of an empty stack makes it grow.
        if (value.IsKnown && value.Offset != 0 && (_steppedStacks & (1 << register)) == 0)
        {
            _steppedStacks |= 1 << register;
            _bases.StackOf(register)!.GrowsDown = value.Offset < 0;
        }

        return value;
    }

    private Origin FreshOrigin(int register, Value place, bool isSolvable)
    {
        int key = ((int)_address * KarmaMachine.Registers) + register;
        if (!_function.FreshOrigins.TryGetValue(key, out Origin? origin))
        {
            origin = new Origin(OriginKind.Fresh, register) { Place = place, IsSolvable = isSolvable };
            _function.FreshOrigins[key] = origin;
        }

        return origin;
    }
}
