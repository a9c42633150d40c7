using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma;

/// <summary>What every style of Karma program is written with.</summary>
internal abstract class Writer(Dice dice, Dialect dialect)
{
    /// <summary>Where programs keep their data. They keep to a few cells, so that different routes meet.</summary>
    public const int Heap = 4096;

    public const int LastCell = (int)KarmaImage.MemoryWords - 1;
    public const int MaxImmediate = (1 << 19) - 1;

    private readonly int _slipsOneIn = dice.Pick(int.MaxValue, int.MaxValue, 300, 100, 30);

    public Dice Dice { get; } = dice;

    /// <summary>Whether to leave out a precaution this time.</summary>
    public bool Slips => Dice.OneIn(_slipsOneIn);

    protected Dialect Dialect { get; } = dialect;

    protected Listing Listing { get; } = new();

    public abstract string[] Write();

    public string NewLabel() => Listing.NewLabel();

    public void Emit(params string[] instructions) => Array.ForEach(instructions, Listing.Add);

    public void Place(string label) => Listing.Place(label);

    public void LoadWord(int register, int value)
    {
        if (value is >= ~MaxImmediate and <= MaxImmediate)
        {
            Emit($"lc r{register} {value}");
        }
        else
        {
            Emit($"lc r{register} {value >> 16}", $"shli r{register} 16", $"ori r{register} {value & 0xffff}");
        }
    }

    public int Immediate() => Dice.OneIn(2) ? Dice.Between(-2, 9)
        : Dice.OneIn(2) ? Dice.Pick(-1, 31, 32, 255, 256, 65535, 65536, MaxImmediate, ~MaxImmediate)
        : (int)Dice.Word() >> Dice.Between(12, 26);

    public string AnyCondition() => Dice.Pick("jne", "jeq", "jle", "jl", "jge", "jg");

    protected void PlaceIfAny(string? label)
    {
        if (label is not null)
        {
            Place(label);
        }
    }

    protected void LoadAddress(int register, string label) =>
        Emit(Dialect == Dialect.Early ? $"lc r{register} @{label}" : $"la r{register} {label}");

    /// <summary>
    /// A few blocks that are entered anywhere and branch to each other at random, so that their cycles mostly have no
    /// header. Every jump backwards spends from a counter.
    /// </summary>
    protected void Tangle(int counter, Action<string> branch, Action body)
    {
        string[] blocks = [.. Enumerable.Range(0, Dice.Between(2, 4)).Select(_ => NewLabel())];
        Emit($"lc r{counter} {Dice.Between(2, 9)}");
        string[] entrances = Dice.Shuffled(blocks);
        branch(entrances[0]);
        Emit($"jmp {entrances[1]}");
        for (int i = 0; i < blocks.Length; i++)
        {
            Place(blocks[i]);
            body();
            int target = Dice.Below(i == blocks.Length - 1 ? i : blocks.Length);
            if (target > i)
            {
                branch(blocks[target]);
            }
            else if (i == blocks.Length - 1 || Dice.OneIn(2))
            {
                Emit($"subi r{counter} 1", $"cmpi r{counter} 9", $"jl {blocks[target]}");
            }
        }
    }

    /// <summary>Jumps to a label unless a value is fit for some use, or very nearly so.</summary>
    /// <returns>What writes that use: an instruction with a check, whose result goes to a pair.</returns>
    protected Action UseUnderTest(int value, int pair, string otherwise)
    {
        (int limit, string unfit, string[] use) = Dice.Pick<(int, string, string[])>(
            (32, "jge", [$"{Dice.Pick("shl", "shr")} r{pair} r{value} 0"]),
            (31, "jg", [$"shl r{pair} r{value} 0"]),
            (Dice.Pick(8, 64), "jge", [$"loadr r{pair} r{value} {Heap}"]),
            (Dice.Pick(8, 64), "jge", [$"andi r{pair} 255", $"shr r{pair} r{value} 0"]),
            (0, Dice.Pick("jeq", "jle"), [$"lc r{pair + 1} 0", $"div r{pair} r{value} 0"]));
        Emit($"cmpi r{value} {limit + (Dice.OneIn(8) ? Dice.Pick(-1, 1) : 0)}", $"{unfit} {otherwise}");
        return () => Emit(use);
    }
}
