using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma.Patterns;

/// <summary>
/// Writes the small shapes that RyuJIT's own optimisations look for. Their operands are boundary values that are loaded
/// from memory, so that our folding leaves them alone. Each piece clears its scratch registers and the flags, since a
/// value that an exit needs has a second use, and then RyuJIT sees no tree.
/// </summary>
internal sealed partial class PatternWriter(Dice dice, Dialect dialect) : Writer(dice, dialect)
{
    // r0 to r7 are scratch. The unknowns follow them, then a register that is 0, and the result.
    private const int FirstUnknown = 8;
    private const int Unknowns = 3;
    private const int Zero = 11;
    private const int Result = 12;

    private int Unknown => FirstUnknown + Dice.Below(Unknowns);

    public override string[] Write()
    {
        Place("main");
        for (int pieces = Dice.Between(1, 4); pieces > 0; pieces--)
        {
            uint near = Boundary();
            for (int register = FirstUnknown; register < FirstUnknown + Unknowns; register++)
            {
                LoadUnknown(register, Dice.OneIn(3) ? near : Boundary());
            }

            Dice.Pick<Action>(
                Tree, Tree, OppositeShifts, Comparisons, Comparisons, Equalities, Table, CountedLoop, CountedLoop,
                UnenteredCycles)();
            Emit([.. Enumerable.Range(0, Result).Select(register => $"lc r{register} 0")]);
            Emit("cmpi r0 0", $"syscall r{Result} 102");
        }

        Emit("syscall r0 0");
        return Listing.Finish("main");
    }

    private uint Boundary() =>
        Dice.Pick<uint>(0, 0, 0, 32, 64, 1 << 8, 1 << 16, 1 << 24, 1u << 31, 1u << 31,
            (uint)Dice.Below(64), Dice.Word())
        + (uint)(Dice.OneIn(2) ? 0 : Dice.Between(-4, 2));

    private int SmallConstant() => Dice.Pick(0, 0, 1, -1, 2, 31, 32, 255, 65535, Immediate());

    private void LoadUnknown(int register, uint value) =>
        Emit($"load r{register} {Listing.Constant($"uint32 {value}")}");

    private void Tree() => Expression(Result, scratch: 0, Dice.Between(1, 3));

    /// <summary>Computes a random expression. It may use the registers from an even one up to r7.</summary>
    private void Expression(int target, int scratch, int depth)
    {
        if (depth == 0 || scratch > 4)
        {
            Emit(Dice.OneIn(6)
                ? $"lc r{target} {SmallConstant()}"
                : $"mov r{target} r{Unknown} {Dice.Pick(0, 0, 0, 1, -1)}");
            return;
        }

        (int left, int right) = (scratch, scratch + 2);
        Expression(left, scratch, depth - 1);
        Expression(right, right, Dice.Below(depth));
        switch (Dice.Below(10))
        {
            case 0:
                Emit($"andi r{right} 31", $"{Dice.Pick("shl", "shr")} r{left} r{right} 0");
                break;
            case 1:
                Emit($"{Dice.Pick("shli", "shri")} r{left} {Dice.Pick(1, 2, 8, 16, 24, 31)}");
                break;
            case 2:
                Emit($"not r{left} 0", $"addi r{left} {Dice.Below(2)}");
                break;
            case 3:
                Emit($"mul r{left} r{right} 0", $"mov r{left} r{left + Dice.Below(2)} 0");
                break;
            case 4:
                Emit($"lc r{left + 1} 0", $"divi r{left} {Dice.Pick(2, 3, 7, 10, 256, -1, -2)}");
                Emit($"mov r{left} r{left + Dice.Below(2)} 0");
                break;
            case 5 or 6:
                Truth(left, right);
                break;
            case 7:
                Emit($"itod r{left} r{left} 0", $"dtoi r{left} r{left} 0");
                break;
            default:
                Emit($"{Dice.Pick("add", "sub", "and", "or", "xor")} r{left} r{right} 0");
                break;
        }

        Emit($"mov r{target} r{left} 0");
    }

    /// <summary>Makes the left register 1 or 0, by a comparison with the right one.</summary>
    private void Truth(int left, int right)
    {
        string holds = NewLabel();
        Emit($"cmp r{left} r{right} 0", $"lc r{left} 1", $"{AnyCondition()} {holds}", $"lc r{left} 0");
        Place(holds);
    }

    /// <summary>A value shifted both ways by counts that complete each other, or nearly.</summary>
    private void OppositeShifts()
    {
        (int value, int count) = (Unknown, Unknown);
        string[] shifts = Dice.Shuffled("shl", "shr");
        Emit($"lc r2 {Dice.Pick(32, 32, 0, 31, 64)}", $"sub r2 r{count} 0", $"andi r2 {Dice.Pick(31, 31, 31, 15)}");
        Emit($"mov r1 r{count} 0", "andi r1 31", $"mov r0 r{value} 0", $"mov r{Result} r{value} 0");
        Emit($"{shifts[0]} r0 r1 0", $"{shifts[1]} r{Result} r2 0");
        Emit($"{Dice.Pick("or", "xor", "add", "sub")} r{Result} r0 0");
    }

    /// <summary>
    /// A loop of a few turns, with a second counter that may wrap round and that only the loop reads.
    /// </summary>
    private void CountedLoop()
    {
        string top = NewLabel();
        int step = Dice.Pick(1, 1, 1, -1, 2, 3);
        (int counter, int limit) = (Unknown, Dice.Between(2, 12));
        Emit("lc r6 0", $"mov r7 r{counter} {Dice.Pick(0, 0, -3)}");
        Place(top);
        Emit($"mov r0 r7 {Dice.Pick(0, 0, 1, -1)}");
        switch (Dice.Below(4))
        {
            case 0 or 1:
                Emit($"muli r0 {Dice.Pick(2, 3, 4, 8, 10, 65536)}", $"add r{Result} r{Dice.Pick(0, 1, 1)} 0");
                break;
            case 2:
                Emit($"mov r2 r{Unknown} 0");
                Truth(0, 2);
                Emit($"add r{Result} r0 0");
                break;
            default:
                Expression(2, scratch: 2, depth: 1);
                Emit("mul r0 r2 0", $"xor r{Result} r1 0");
                break;
        }

        Emit($"addi r7 {step}", "addi r6 1");
        Emit(Dice.OneIn(4) ? $"cmp r7 r{counter} {limit * step}" : $"cmpi r6 {limit}");
        Emit($"{Dice.Pick("jl", "jl", "jne", "jle")} {top}");
    }
}
