using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Machines.Karma;

// The stack may grow over the program, and nothing watches for that. But when a fault follows, memory still shows it,
// the same on every engine.
internal sealed unsafe partial class KarmaMachine
{
    private const string HowToStopGrowing =
        "a recursion needs a case that returns without another call, and every 'push' needs its 'pop'";

    // A recursion whose frames are no larger than this leaves a return address in every such stretch of the stack.
    private const uint MaxFrameWords = 1 << 14;

    private Ending? _overflow;

    /// <summary>The stack pointer, negative once the stack has grown through cell 0.</summary>
    private int StackTop => (int)_r[StackPointer];

    /// <summary>The word at an address; after an overflow, the instruction that the stack has buried there.</summary>
    private uint InstructionWord(uint address) =>
        address < _image.CodeSize && _overflow is not null && ReferenceEquals(Ending, _overflow)
            ? _image.Words[address]
            : _memory[address];

    /// <summary>Ends the run with a stack overflow, if that is what a fault comes of.</summary>
    private bool TryBlameStack(Cause cause, uint value)
    {
        bool hitsProgram = cause == Cause.ProtectedWrite && value == _r[StackPointer] && IsPush(_at);
        return cause is Cause.PushOutsideMemory or Cause.StackLimit ? Overflow(Describe(cause, value))
            : hitsProgram ? Overflow("stack overflow: the stack has reached the program, which --strict protects")
            : TryBlameBuriedInstruction()
            || (cause is not (Cause.ProtectedRead or Cause.ProtectedWrite)
                && StackTop + 1 < _image.Words.Length && CallsHaveFilledMemory()
                && Overflow($"stack overflow: the stack has grown over the program ({Describe(cause, value)})"));
    }

    /// <summary>Ends the run with a stack overflow, if the word being executed was put there by the stack.</summary>
    private bool TryBlameBuriedInstruction() =>
        _at < _image.CodeSize && _at <= _image.Stack && _memory[_at] != _image.Words[_at]
        && (StackTop < _at || CallsHaveFilledMemory())
        && Overflow("stack overflow: the stack has grown over the code");

    private bool Overflow(string cause)
    {
        Fault(_at, cause, HowToStopGrowing);
        _overflow = Ending;
        return true;
    }

    private bool IsPush(uint address) =>
        _dialect.Decode(_memory[address]).Opcode is Opcode.Push or Opcode.Prc or Opcode.Call or Opcode.Calli;

    // This tells a stack that came all the way down, even if it has since gone back, from one that the program has
    // put among its data.
    private bool CallsHaveFilledMemory()
    {
        var walker = new StackWalker(_image, Code.ValueOf, address => _image.Words[address]);
        uint last = (uint)_image.Words.Length;
        bool hasCalls = false;
        for (uint cell = last; cell <= Math.Min(_image.Stack, Words - 1); cell++)
        {
            if (walker.IsReturnAddress(_memory[cell]))
            {
                (last, hasCalls) = (cell, true);
            }
            else if (cell - last > MaxFrameWords)
            {
                return false;
            }
        }

        return hasCalls;
    }
}
