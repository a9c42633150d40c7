using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma;

/// <summary>
/// Writes one program out of fragments that are well behaved but for an occasional slip, so that it runs for a while before
/// anything goes wrong. Each program draws on a few kinds of fragment and a few registers, which makes them meet often.
/// r0 to r8 hold values, r9 to r11 count loops, and r12 is the frame register where the dialect has none.
/// </summary>
internal sealed partial class ProgramWriter
{
    private const int MaxNesting = 3;
    private const int LastCell = (int)KarmaImage.MemoryWords - 1;

    private readonly Listing _listing = new();
    private readonly Dice _dice;
    private readonly Dialect _dialect;
    private readonly bool _strict;
    private readonly int _registers;
    private readonly int _slipsOneIn;
    private readonly Action[] _fragments;
    private int _nesting;

    // Translation is most of a case's cost, so past this size fragments stop nesting.
    private int _sizeLimit;

    public ProgramWriter(Dice dice, Dialect dialect, bool strict)
    {
        _dice = dice;
        _dialect = dialect;
        _strict = strict;
        _registers = dice.Between(2, 8);
        _slipsOneIn = dice.Pick(int.MaxValue, int.MaxValue, 300, 100, 30);
        Action[] tame =
        [
            Arithmetic, Shift, Division, DoubleArithmetic, DoubleArithmetic, DoubleThroughMemory, HalvesOfDouble, InputOutput,
            Global, Indexed, Aliasing, Local, Local, StackExpression, Temporary, ArrayLoop, ArrayLoop,
            Diamond, Diamond, Conditional, Loop, Goto, LateSurprise, Call, Call, Call, Reduction, ModularLoop,
        ];
        Action[] unprotected = [JumpTable, SpecialRegister, Patch, Patch, VariableInCode, CodeOnHeap, TamperWithFrame];
        Action[] all = strict && !dice.OneIn(4) ? tame : [.. tame, .. unprotected];
        _fragments = [Arithmetic, .. Enumerable.Range(0, dice.Between(2, 7)).Select(_ => dice.Pick<Action>(all))];
    }

    /// <summary>Whether to leave out a precaution this time.</summary>
    private bool Slips => _dice.OneIn(_slipsOneIn);

    private bool HasRoom => _nesting < MaxNesting && _listing.Size < _sizeLimit;

    public string[] Write()
    {
        for (int i = _fragments.Contains(Call) ? _dice.Between(1, 3) : 0; i > 0; i--)
        {
            WriteFunction();
        }

        Place("main");
        _sizeLimit = _listing.Size + 30;
        if (!_strict && _dice.OneIn(12))
        {
            // A stack just above the code grows into it.
            Emit($"lc r14 {_dice.Pick(_dice.Between(40, 140), Heap + 8)}");
            Emit(_dialect.HasFrames ? "mov r13 r14 0" : "lc r13 1");
        }

        OpenFrame(arguments: 0, isMain: true);
        for (int i = _dice.Between(1, 3); i > 0; i--)
        {
            Seed(Register());
        }

        // More than 32 rounds let a check fail often enough for its region to be translated again.
        CountedLoop(_dice.Pick(4, 12, 40, 40, 70, 300), () => Fragments(_dice.Between(2, 5)));
        Fragments(_dice.Below(2));
        Emit(_dice.OneIn(40) ? "halt r0 0" : $"syscall r{Register()} 0");
        return _listing.Finish("main");
    }

    private void Fragments(int count)
    {
        _nesting++;
        for (int i = 0; i < count; i++)
        {
            (Slips ? AnyInstruction : i > 0 && _listing.Size > _sizeLimit ? Arithmetic : _dice.Pick<Action>(_fragments))();
        }

        _nesting--;
    }

    private void Body()
    {
        if (HasRoom)
        {
            Fragments(_dice.Between(1, 2));
        }
        else
        {
            Arithmetic();
        }
    }

    private void Emit(string instruction) => _listing.Add(instruction);

    private void EmitAll(params string[] instructions) => Array.ForEach(instructions, Emit);

    private void Place(string label)
    {
        // The assembler refuses two labels in a row.
        if (_listing.EndsInLabel)
        {
            Arithmetic();
        }

        _listing.Place(label);
    }

    private void LoadAddress(int register, string label)
    {
        if (_dialect == Dialect.Early)
        {
            _listing.AddNumbered($"lc r{register}", label);
        }
        else
        {
            Emit($"la r{register} {label}");
        }
    }

    private int Register() => Slips ? _dice.Below(KarmaMachine.Registers) : _dice.Below(_registers);

    /// <summary>A register outside the pair that starts at another.</summary>
    private int RegisterBeside(int pair) => Slips ? Register() : (pair + _dice.Between(2, 4)) % 9;

    /// <summary>A register to read: often a loop's counter, whose value keeps changing.</summary>
    private int Source() => _loops > 0 && _dice.OneIn(4) ? Counter : Register();

    private int Immediate() => _dice.OneIn(2) ? _dice.Between(-2, 9)
        : _dice.OneIn(2) ? _dice.Pick(-1, 31, 32, 255, 256, 65535, 65536, 524287, -524288)
        : (int)_dice.Word() >> _dice.Between(12, 26);

    private int Modifier() => _dice.OneIn(3) ? (short)Immediate() : 0;
}
