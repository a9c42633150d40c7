using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma.Fragments;

/// <summary>
/// Writes one program out of fragments that are well behaved but for an occasional slip, so that it runs for a while
/// before anything goes wrong. Each program draws on a few kinds of fragment and a few registers, which makes them meet
/// often. r0 to r8 hold values, r9 to r11 count loops, and r12 is the frame register where the dialect has none.
/// </summary>
internal sealed partial class FragmentWriter : Writer
{
    private const int MaxNesting = 3;

    private readonly bool _strict;
    private readonly int _registers;
    private readonly Action[] _fragments;
    private int _nesting;

    // Translation is most of a case's cost, so past this size fragments stop nesting.
    private int _sizeLimit;

    public FragmentWriter(Dice dice, Dialect dialect, bool strict)
        : base(dice, dialect)
    {
        _strict = strict;
        _registers = dice.Between(2, 8);
        Action[] tame =
        [
            Arithmetic, Shift, Division, DoubleArithmetic, DoubleArithmetic, DoubleThroughMemory, HalvesOfDouble,
            InputOutput, Global, Indexed, Aliasing, Local, Local, StackExpression, Temporary, ArrayLoop, ArrayLoop,
            Diamond, Diamond, Conditional, Loop, Goto, LateSurprise, Call, Call, Call, Reduction, ModularLoop,
            Knot, ProvedUse, CompilerIdiom, ExtremeInCell,
        ];
        Action[] unprotected = [JumpTable, SpecialRegister, Patch, Patch, VariableInCode, CodeOnHeap, TamperWithFrame];
        Action[] all = strict && !dice.OneIn(4) ? tame : [.. tame, .. unprotected];
        _fragments = [Arithmetic, .. Enumerable.Range(0, dice.Between(2, 7)).Select(_ => dice.Pick<Action>(all))];
    }

    private bool HasRoom => _nesting < MaxNesting && Listing.Size < _sizeLimit;

    public override string[] Write()
    {
        for (int i = _fragments.Contains(Call) ? Dice.Between(1, 3) : 0; i > 0; i--)
        {
            WriteFunction();
        }

        Place("main");
        _sizeLimit = Listing.Size + 30;
        if (!_strict && Dice.OneIn(12))
        {
            // A stack just above the code grows into it.
            Emit($"lc r14 {Dice.Pick(Dice.Between(40, 140), Heap + 8)}");
            Emit(Dialect.HasFrames ? "mov r13 r14 0" : "lc r13 1");
        }

        OpenFrame(arguments: 0, isMain: true);
        for (int i = Dice.Between(1, 3); i > 0; i--)
        {
            Seed(Register());
        }

        // More than 32 rounds let a check fail often enough for its region to be translated again.
        CountedLoop(Dice.Pick(4, 12, 40, 40, 70, 300), () => Sequence(Dice.Between(2, 5)));
        Sequence(Dice.Below(2));
        Emit(Dice.OneIn(40) ? "halt r0 0" : $"syscall r{Register()} 0");
        return Listing.Finish("main");
    }

    private void Sequence(int count)
    {
        _nesting++;
        for (int i = 0; i < count; i++)
        {
            bool isFull = i > 0 && Listing.Size > _sizeLimit;
            (Slips ? AnyInstruction : isFull ? Arithmetic : Dice.Pick(_fragments))();
        }

        _nesting--;
    }

    private void Body()
    {
        if (HasRoom)
        {
            Sequence(Dice.Between(1, 2));
        }
        else
        {
            Arithmetic();
        }
    }

    private int Register() => Slips ? Dice.Below(KarmaMachine.Registers) : Dice.Below(_registers);

    /// <summary>A register outside the pair that starts at another.</summary>
    private int RegisterBeside(int pair) => Slips ? Register() : (pair + Dice.Between(2, 4)) % 9;

    /// <summary>A register to read: often a loop's counter, whose value keeps changing.</summary>
    private int Source() => _loops > 0 && Dice.OneIn(4) ? Counter : Register();

    private int Modifier() => Dice.OneIn(3) ? (short)Immediate() : 0;
}
