using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Machines.Karma.Lifting.Conventions;

/// <summary>
/// How one program calls, returns and keeps its stacks. Karma prescribes next to nothing, so it is all read from what
/// the code does. Compiled code checks each prediction, and a wrong one costs only speed.
/// </summary>
internal sealed class Convention
{
    // Compilers leave a few dead instructions after a return, and that should not cut the floor to pieces.
    private const int MaxDeadCode = 16;

    private readonly CallAnalysis _analysis;
    private readonly Mark[] _marks;
    private readonly bool[] _isData;
    private readonly Function?[] _functions;

    // For each address, the nearest function at or below it.
    private readonly Function?[] _around;

    // For the start of each block, the function whose view of it counts.
    private readonly Function?[] _owners;

    public Convention(KarmaImage image)
    {
        Targets = new ComputedTargets(image);
        Bases = new BaseRegisters(image);
        _analysis = new CallAnalysis(image, Bases, Targets);
        _marks = _analysis.Marks;
        _functions = _analysis.Functions;
        _isData = FindData();
        _around = new Function?[image.CodeSize];
        _owners = new Function?[image.CodeSize];
        Function? current = null;
        for (uint address = 0; address < image.CodeSize; address++)
        {
            if (_functions[address] is { IsCalledDirectly: false } guessed && current is not null
                && IsPartOf(guessed, current))
            {
                guessed.IsCalled = false;
            }

            if (_functions[address] is { } function && (function.IsCalled || address == image.Entry))
            {
                current = function;
                Claim(function);
            }

            _around[address] = current;
        }
    }

    public ComputedTargets Targets { get; }

    public BaseRegisters Bases { get; }

    public bool Has(uint address, Mark mark) => address < _marks.Length && (_marks[address] & mark) != 0;

    public uint? OnlyTargetOf(uint address) => _analysis.OnlyTargetOf(address);

    public bool StartsFunction(uint address) => address < _functions.Length && _functions[address]?.IsCalled == true;

    /// <summary>Whether the analysis has been all through a function, and has found no way back.</summary>
    public bool NeverReturns(uint entry) =>
        StartsFunction(entry) && _functions[entry]!.Exit is null && _analysis.IsComplete;

    /// <summary>Whether a cell lies in a stretch that nothing reaches. A short one is more likely dead code.</summary>
    public bool MayBeData(uint address) => address < _isData.Length && _isData[address];

    /// <summary>The functions, and the rows of tables that stand for them.</summary>
    public uint[] Entries() =>
        Targets.Collect(0, (uint)_functions.Length, address => StartsFunction(address) || Targets.IsRow(address));

    public uint FunctionAround(uint address) => address < _around.Length ? _around[address]?.Entry ?? 0 : address;

    /// <summary>The registers that point into a stack where a block starts, the stack pointers first.</summary>
    public List<StackBase> BasesAt(uint address)
    {
        List<StackBase> bases = [];
        if (address >= _owners.Length || _owners[address] is not { } function)
        {
            return bases;
        }

        State state = function.States[(int)address];
        for (int register = 0; register < BaseRegisters.Count; register++)
        {
            if (Bases.StackOf(register) is { } stack && InStack(function, state[register].Solved) is var value
                && value.Origin is { } origin && Bases.StackOf(origin.Register) == stack)
            {
                bases.Insert(
                    Bases.IsStackPointer(register) ? 0 : bases.Count,
                    new StackBase(register, stack, origin, value.Offset));
            }
        }

        return bases;
    }

    private bool[] FindData()
    {
        bool[] isData = new bool[_marks.Length];
        for (int start = 0, end; start < _marks.Length; start = end + 1)
        {
            bool isNamed = false;
            for (end = start; end < _marks.Length && (_marks[end] & Mark.Reached) == 0; end++)
            {
                isNamed |= Targets.IsUsedAsCell((uint)end);
            }

            for (int address = start; address < end; address++)
            {
                isData[address] = isNamed || end - start > MaxDeadCode;
            }
        }

        return isData;
    }

    // Dead code, a switch's case and a return site may all look like the start of a function, until they run into the
    // function around them. 
    private bool IsPartOf(Function guessed, Function around)
    {
        if (Targets.IsTaken(guessed.Entry))
        {
            return around.States.ContainsKey((int)guessed.Entry);
        }

        foreach (int start in guessed.States.Keys)
        {
            if (start > guessed.Entry && around.States.ContainsKey(start) && !Targets.IsJumpedTo(guessed.Entry))
            {
                return true;
            }
        }

        return false;
    }

    // Of the functions that share a block, it belongs to the last that starts at or before it.
    private void Claim(Function function)
    {
        foreach (int start in function.States.Keys)
        {
            if (_owners[start] is null || start >= function.Entry)
            {
                _owners[start] = function;
            }
        }
    }

    /// <summary>A value in terms of a stack pointer if it can be, and unknown if it is no address in a stack.</summary>
    private Value InStack(Function function, Value value)
    {
        if (value.Origin is not { Kind: OriginKind.Register, Register: int register } || Bases.IsStackPointer(register))
        {
            return value.Origin?.Kind is OriginKind.Register or OriginKind.Fresh ? value : default;
        }

        // A caller's frame pointer that is only saved and put back is of no interest.
        if ((function.AddressedThrough & (1 << register)) == 0)
        {
            return default;
        }

        return function.LeadOf(register) is { } lead
            ? new Value(State.EntryValueOf(Bases.PointerOf(register)), value.Offset + lead)
            : value;
    }
}
