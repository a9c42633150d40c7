using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Warns of comparisons and arguments that assemble, and then silently give a wrong result.</summary>
internal static class Pitfalls
{
    // A function takes its arguments at its start, and a caller pushes them just before the call.
    private const int Reach = 32;
    private const int PushReach = 4;

    private const int StackPointer = KarmaMachine.StackPointer;

    public static void Check(Listing code)
    {
        KarmaImage image = code.Image;
        bool[] isChecked = new bool[image.Dialect.HasFrames ? 0 : image.CodeSize];
        for (uint address = 0; address < image.CodeSize; address++)
        {
            Instruction i = image.Dialect.Decode(image.Words[address]);
            if (i.Opcode == Opcode.Cmpi && i.Immediate == 0)
            {
                CheckSignTest(code, address);
            }
            else if (i.Opcode == Opcode.Calli && i.Address < isChecked.Length && !isChecked[i.Address]
                && (image.Dialect == Dialect.Early || FollowsPush(code, address) || DropsArguments(code, i.Address)))
            {
                isChecked[i.Address] = true;
                CheckFirstArgument(code, i.Address);
            }
        }
    }

    private static void CheckSignTest(Listing code, uint comparison)
    {
        uint jump = comparison + 1;
        while (code[jump].Opcode is Opcode.Jeq or Opcode.Jne or Opcode.Jg or Opcode.Jle)
        {
            jump++;
        }

        if (code[jump].Opcode is Opcode.Jl or Opcode.Jge && code.IsInstruction(comparison))
        {
            string register = $"r{code[comparison].Receiver}";
            code.Warn(
                jump,
                $"this '{code[jump].Info.Name}' {(code[jump].Opcode == Opcode.Jl ? "never" : "always")} jumps: "
                    + $"comparisons are unsigned, so {register} is never below 0",
                new Hint($"to count down through 0, write 'cmpi {register} -1' and 'jne'; "
                    + "to test the sign, shift a copy right by 31"));
        }
    }

    private static bool FollowsPush(Listing code, uint call)
    {
        for (uint back = 1; back <= PushReach && code[call - back].Opcode is not (Opcode.Calli or Opcode.Ret); back++)
        {
            if (code[call - back].Opcode == Opcode.Push)
            {
                return true;
            }
        }

        return false;
    }

    private static bool DropsArguments(Listing code, uint function)
    {
        uint address = function;
        while (address < function + Reach && code[address].Opcode != Opcode.Ret)
        {
            address++;
        }

        return code[address] is { Opcode: Opcode.Ret, Address: > 0 };
    }

    // The samples of the early specification make this mistake, and so does every program for Karma's ancestor.
    private static void CheckFirstArgument(Listing code, uint function)
    {
        int pushed = 0;
        for (uint address = function; address < function + Reach; address++)
        {
            Instruction i = code[address];
            if (i.Opcode is Opcode.Loadr or Opcode.Loadr2 && i.Source == StackPointer && (int)i.Modifier == pushed + 1)
            {
                if (i.Receiver != KarmaMachine.InstructionPointer && !IsUsedToReturn(code, address))
                {
                    string after = pushed == 0 ? "" : $"r14 has moved, so write 'r14 {pushed + 2}'. On entry, ";
                    code.Warn(
                        address,
                        "this function is loading its return address, not an argument",
                        new Hint(after + Misuse.FirstArgument));
                }

                return;
            }

            if (i.Opcode is Opcode.Push || i is { Opcode: Opcode.Subi, Receiver: StackPointer })
            {
                pushed += i.Opcode == Opcode.Push ? 1 : (int)i.Immediate;
            }
            else if (i.Opcode is Opcode.Pop or Opcode.Jmp or >= Opcode.Prc || i.Written >> StackPointer != 0)
            {
                return;
            }
        }
    }

    /// <summary>Whether the value that an instruction loads is next jumped to, or moved on the stack.</summary>
    private static bool IsUsedToReturn(Listing code, uint load)
    {
        int register = code[load].Receiver;
        for (uint address = load + 1; address < load + Reach && code[address].Opcode != Opcode.Unknown; address++)
        {
            Instruction i = code[address];
            if ((i.Named >> register & 1) != 0)
            {
                return i is { Opcode: Opcode.Mov, Receiver: KarmaMachine.InstructionPointer }
                    or { Opcode: Opcode.Storer, Source: StackPointer };
            }
        }

        return false;
    }
}
