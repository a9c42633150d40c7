using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Machines.Karma.Lifting.Conventions;

/// <summary>
/// Finds the registers that a program sets aside for its stacks, by counting what it does with each. A stack pointer
/// is stepped up and down and hardly ever set. A frame pointer is a copy of one, and is saved or copied back.
/// </summary>
internal sealed class BaseRegisters
{
    public const int Count = KarmaMachine.InstructionPointer;

    // A base is set at the start, and perhaps by a longjmp: twice, and once more for so many proper uses.
    private const int FreeResets = 2;
    private const int UsesPerReset = 8;

    // With fewer steps, a register is more likely a pointer that walks an array both ways.
    private const int MinSteps = 4;

    private readonly Uses[] _uses = new Uses[KarmaMachine.Registers];
    private readonly int[] _pointerOf = new int[KarmaMachine.Registers];
    private readonly GuestStack?[] _stacks = new GuestStack?[Count];
    private int _calls;

    public BaseRegisters(KarmaImage image)
    {
        for (int register = 0; register < _uses.Length; register++)
        {
            _uses[register] = new Uses();
            _pointerOf[register] = -1;
        }

        for (uint address = 0; address < image.CodeSize; address++)
        {
            Tally(image.Dialect.Decode(image.Words[address]), image.Dialect.HasFrames);
        }

        FindStackPointers();
        FindFramePointers();
    }

    public List<GuestStack> Stacks { get; } = [];

    /// <summary>The stack into which a register points, if it is a base.</summary>
    public GuestStack? StackOf(int register) => register < Count ? _stacks[register] : null;

    /// <summary>The stack pointer that a base is, or is a copy of.</summary>
    public int PointerOf(int register) => _pointerOf[register];

    public bool IsStackPointer(int register) => register < Count && _pointerOf[register] == register;

    private static bool IsRare(int resets, int uses) => resets <= FreeResets + (uses / UsesPerReset);

    private void Tally(Instruction i, bool hasFrames)
    {
        if (i.Opcode == Opcode.Unknown)
        {
            return;
        }

        Uses receiver = _uses[i.Receiver];
        Uses source = _uses[i.Source];
        Uses stack = _uses[KarmaMachine.StackPointer];
        switch (i.Opcode)
        {
            case Opcode.Addi or Opcode.Subi:
                receiver.Step(i.Opcode == Opcode.Addi ? (int)i.Immediate : -(int)i.Immediate);
                return;
            case Opcode.Mov when i.Source == i.Receiver:
                receiver.Step((int)i.Modifier);
                return;
            case Opcode.Mov when i.Source < Count:
                receiver.CopiesOf[i.Source]++;
                receiver.AllCopies++;
                return;
            case Opcode.Push or Opcode.Pop:
                stack.PushAndPop();
                stack.Accesses++;
                receiver.IsSaved = true;
                receiver.IsComputedWith |= i.Immediate != 0;
                return;
            case Opcode.Prc or Opcode.Call or Opcode.Calli or Opcode.Ret:
                _calls += i.Opcode is Opcode.Call or Opcode.Calli ? 1 : 0;
                stack.PushAndPop();
                if (hasFrames)
                {
                    _uses[KarmaMachine.FramePointer].CopiesOf[KarmaMachine.StackPointer]++;
                    stack.CopiesOf[KarmaMachine.FramePointer]++;
                    _uses[KarmaMachine.FramePointer].AllCopies++;
                }

                break;
            case Opcode.Loadr or Opcode.Loadr2:
                source.Accesses++;
                receiver.Loads++;
                return;
            case Opcode.Storer or Opcode.Storer2:
                source.Accesses++;
                receiver.IsSaved = true;
                return;
            case Opcode.Store or Opcode.Store2:
                receiver.IsSaved = true;
                return;
            case Opcode.Load:
                receiver.Loads++;
                return;
            case Opcode.Cmp or Opcode.Cmpi:
                return;
            default:
                source.IsComputedWith |= i.Info.Format == Format.RR;
                break;
        }

        receiver.Resets += i.Written != 0 ? 1 : 0;
    }

    private void FindStackPointers()
    {
        for (int register = 0; register < Count; register++)
        {
            Uses uses = _uses[register];
            int resets = uses.Resets + uses.Loads;
            int restores = 0;
            for (int other = 0; other < Count; other++)
            {
                bool isCopiedBack = _uses[other].CopiesOf[register] > 0;
                restores += isCopiedBack ? uses.CopiesOf[other] : 0;
                resets += isCopiedBack ? 0 : uses.CopiesOf[other];
            }

            int steps = uses.Ups + uses.Downs;
            bool comesBack = (uses.Ups > 0 && uses.Downs > 0) || restores > 0;
            bool isAddress = uses.Accesses > 0 || restores > 0;
            if (IsRare(resets, steps) && (uses.IsPushedThrough || (steps >= MinSteps && comesBack && isAddress)))
            {
                _pointerOf[register] = register;
                Stacks.Add(_stacks[register] = new GuestStack());
            }
        }
    }

    private void FindFramePointers()
    {
        for (int register = 0; register < Count; register++)
        {
            Uses uses = _uses[register];
            for (int pointer = 0; pointer < Count && _stacks[register] is null; pointer++)
            {
                int copies = uses.CopiesOf[pointer];
                if (IsStackPointer(pointer) && copies > 0 && IsRare(uses.Resets + uses.AllCopies - copies, copies)
                    && (_uses[pointer].CopiesOf[register] > 0 || (uses.IsSaved && uses.Accesses >= copies)))
                {
                    _pointerOf[register] = pointer;
                    _stacks[register] = _stacks[pointer];
                }
            }
        }

        for (int register = 0; register < Count; register++)
        {
            if (_stacks[register] is not { } stack)
            {
                continue;
            }

            stack.HoldsData |= 2 * _uses[register].Accesses > _calls;
            stack.Escapes |= _uses[register].IsComputedWith;
            for (int other = 0; other < Count; other++)
            {
                stack.Escapes |= _stacks[other] is null && _uses[other].CopiesOf[register] > 0;
            }
        }
    }

    /// <summary>How many instructions do each thing with one register.</summary>
    private sealed class Uses
    {
        public int Ups { get; private set; }

        public int Downs { get; private set; }

        public int Accesses { get; set; }

        public int Loads { get; set; }

        /// <summary>Those that give it a constant, or the result of a calculation.</summary>
        public int Resets { get; set; }

        public int[] CopiesOf { get; } = new int[Count];

        public int AllCopies { get; set; }

        public bool IsPushedThrough { get; private set; }

        public bool IsSaved { get; set; }

        public bool IsComputedWith { get; set; }

        public void Step(int by)
        {
            Ups += by > 0 ? 1 : 0;
            Downs += by < 0 ? 1 : 0;
        }

        public void PushAndPop()
        {
            IsPushedThrough = true;
            Downs++;
        }
    }
}
