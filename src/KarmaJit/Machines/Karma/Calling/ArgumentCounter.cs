using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Machines.Karma.Calling;

/// <summary>
/// Tells from a function's code how many words of arguments it cannot do without. A program declares no signatures, so
/// this is all that a host's can be checked against. It counts only what every call does, and so errs on the low side.
/// </summary>
internal sealed class ArgumentCounter(KarmaImage image, Func<uint, uint> read)
{
    private readonly Dialect _dialect = image.Dialect;

    public int LeastWordsOf(uint function) =>
        Math.Max(ReadAtEntry(function), _dialect.HasFrames ? 0 : PoppedByEveryReturn(function));

    private static bool IsJump(Instruction i) => i.Opcode is >= Opcode.Jmp and <= Opcode.Jg;

    private static bool Writes(Instruction i, int register) => (i.Written >> register & 1) != 0;

    // The loads in the straight code at its start, for as long as the register that finds the arguments stays put.
    private int ReadAtEntry(uint function)
    {
        (int pointer, int first) = _dialect.HasFrames ? (KarmaMachine.FramePointer, 3) : (KarmaMachine.StackPointer, 2);
        int words = 0;
        for (uint address = function; address < image.CodeSize; address++)
        {
            Instruction i = _dialect.Decode(read(address));
            if (i.Opcode is Opcode.Loadr or Opcode.Loadr2 && i.Source == pointer)
            {
                words = Math.Max(words, (int)i.Modifier - first + (i.Opcode == Opcode.Loadr2 ? 2 : 1));
            }

            if (i.Opcode is Opcode.Halt or Opcode.Syscall or Opcode.Push or Opcode.Pop or >= Opcode.Prc
                || IsJump(i) || Writes(i, pointer) || Writes(i, KarmaMachine.InstructionPointer))
            {
                break;
            }
        }

        return words;
    }

    private int PoppedByEveryReturn(uint function)
    {
        uint? least = null;
        var seen = new HashSet<uint>();
        var pending = new Stack<uint>([function]);
        while (pending.TryPop(out uint address))
        {
            if (!seen.Add(address))
            {
                continue;
            }

            Instruction i = _dialect.Decode(read(address));
            if (address >= image.CodeSize || i.Opcode == Opcode.Unknown || Writes(i, KarmaMachine.InstructionPointer))
            {
                return 0;
            }

            if (i.Opcode == Opcode.Ret)
            {
                least = Math.Min(least ?? i.Address, i.Address);
            }
            else if (i is not ({ Opcode: Opcode.Jmp or Opcode.Halt } or { Opcode: Opcode.Syscall, Immediate: 0 }))
            {
                pending.Push(address + 1);
            }

            if (IsJump(i))
            {
                pending.Push(i.Address);
            }
        }

        return (int)(least ?? 0);
    }
}
