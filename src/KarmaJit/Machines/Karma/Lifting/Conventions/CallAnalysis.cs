using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Machines.Karma.Lifting.Conventions;

/// <summary>What the analysis has found out about one instruction.</summary>
[Flags]
internal enum Mark : byte
{
    None = 0,
    Reached = 1,

    /// <summary>A jump whose target comes back to the instruction after it.</summary>
    Calls = 4,

    /// <summary>A jump to the address that its function was called with.</summary>
    Returns = 8,

    /// <summary>A computed jump to another function, which returns in its place.</summary>
    TailCalls = 16,

    AddressesStack = 32,
}

/// <summary>
/// Follows a program from its entry to find its calls, its returns and the heights of its stacks, whatever convention
/// it has. Each function is run on symbols. Its effect is what its registers are when it returns, in terms of the
/// registers and cells at its entry, and a call waits until that is known.
/// </summary>
internal sealed partial class CallAnalysis
{
    // Functions may share code, and a loop is gone through again until nothing changes. What is left after so many
    // steps for each instruction gets no predictions.
    private const int MaxStepsPerInstruction = 24;

    // Looking at so many entries of a list costs about as much as one step.
    private const int EntriesPerStep = 32;

    // A return address is seldom handed on by more than a tail call or two.
    private const int MaxCallersAsked = 8;

    private const int Varies = -1;

    private readonly KarmaImage _image;
    private readonly BaseRegisters _bases;
    private readonly ComputedTargets _computed;
    private readonly Mark[] _marks;
    private readonly Function?[] _functions;

    // For each jump, one more than the constant that it always goes to.
    private readonly int[] _targets;
    private readonly List<Block> _pending = [];

    // The functions whose callers have yet to hear of a change in how they return.
    private readonly List<Function> _returned = [];

    // Jumps with a computed target wait until all else is done, so that they can ask every function that it may be.
    private readonly List<Call> _computedCalls = [];
    private readonly List<Call> _possibleCalls = [];

    // The functions whose addresses are taken, and a stand-in for all of them that notes how they are entered.
    private readonly Function _computedEntry = new(0);
    private List<Function>? _callable;

    // One of those for each way of returning; null when that may have changed.
    private List<Function>? _effects;
    private long _steps;
    private int _steppedStacks;
    private int _movedStacks;

    public CallAnalysis(KarmaImage image, BaseRegisters bases, ComputedTargets computed)
    {
        _image = image;
        _bases = bases;
        _computed = computed;
        _marks = new Mark[image.CodeSize];
        _functions = new Function?[image.CodeSize];
        _targets = new int[image.CodeSize];
        _steps = MaxStepsPerInstruction * (image.CodeSize + 100L);
        StartProgram();
        Finish();

        // A host may call what the program does not, and a table of functions may have been taken for a switch's.
        for (uint address = 0; address < image.CodeSize; address++)
        {
            if ((_marks[address] & Mark.Reached) == 0 && (computed.IsCalled(address) || computed.IsEntry(address)))
            {
                Function function = FunctionAt(address, firstCall: null);
                function.IsCalled = true;
                _callable?.Add(function);
                Finish();
            }
        }

        foreach (Function callee in _computedEntry.HasCallers ? _callable! : [])
        {
            callee.IsCalled = true;
            callee.NoteEnteredAs(_computedEntry);
        }

        for (int register = 0; register < BaseRegisters.Count; register++)
        {
            if ((_movedStacks & (1 << register)) != 0)
            {
                bases.StackOf(register)!.Start = null;
            }
        }
    }

    public bool IsComplete => _steps > 0;

    public Mark[] Marks => _marks;

    /// <summary>By entry. Some were only tried, and turned out not to be called.</summary>
    public Function?[] Functions => _functions;

    /// <summary>Where a jump through a register goes, if that has just been loaded with a constant.</summary>
    public uint? OnlyTargetOf(uint address) =>
        address < _targets.Length && _targets[address] > 0 ? (uint)_targets[address] - 1 : null;

    private static bool Jumps(Instruction i) =>
        i.Opcode is Opcode.Jmp or Opcode.Call or Opcode.Calli or Opcode.Ret
        || KarmaFrontEnd.WritesInstructionPointer(i);

    private Instruction At(uint address) => _image.Dialect.Decode(_image.Words[address]);

    private void StartProgram()
    {
        if (_image.Entry >= _image.CodeSize)
        {
            return;
        }

        _function = _functions[_image.Entry] = new Function(_image.Entry);
        _state = new State();
        _address = _image.CodeSize;
        this[Sp] = Value.Constant(_image.Stack);
        this[Fp] = _image.Dialect.HasFrames ? this[Sp] : default;
        GoTo(_function, _image.Entry, _state);
    }

    private void Finish()
    {
        while (_steps > 0)
        {
            if (_pending.Count > 0)
            {
                Block block = _pending[^1];
                _pending.RemoveAt(_pending.Count - 1);
                Follow(block);
            }
            else if (_returned.Count > 0)
            {
                Function callee = _returned[^1];
                _returned.RemoveAt(_returned.Count - 1);
                _steps -= callee.Callers.Count;
                callee.Callers.ForEach(call => Resume(call, callee));
            }
            else if (_computedCalls.Count > 0)
            {
                ResumeComputedCall();
            }
            else if (_possibleCalls.Count > 0)
            {
                // Its target has not come back, and never will.
                Call jump = _possibleCalls[^1];
                _possibleCalls.RemoveAt(_possibleCalls.Count - 1);
                if (!_functions[jump.Target]!.IsCalledDirectly)
                {
                    GoTo(jump.Caller, jump.Target, jump.State);
                }
            }
            else
            {
                return;
            }
        }
    }

    private void GoTo(Function function, uint address, State state)
    {
        if (address >= _image.CodeSize)
        {
            return;
        }

        // Dead code can look like a function too, and is given up where it runs into another.
        if (function.IsDoubtful && (_marks[address] & Mark.Reached) != 0 && !function.States.ContainsKey((int)address))
        {
            return;
        }

        // A loop would be gone through again for each number that it changes, and for each old return address.
        state = state.Clone();
        state.KeepConstants(number => IsAheadAfterJump(number, address));
        if (!function.States.TryGetValue((int)address, out State? known))
        {
            function.States[(int)address] = known = state;
        }
        else if (!known.Meet(state) || known.IsPending)
        {
            return;
        }

        // The lowest address is taken first, so that a join has most often heard from all its paths by its turn.
        known.IsPending = true;
        int place = _pending.Count;
        while (place > 0 && _pending[place - 1].Start < address && _pending[place - 1].Function == function)
        {
            place--;
        }

        _steps -= (_pending.Count - place) / EntriesPerStep;
        _pending.Insert(place, new Block(function, address));
    }

    /// <summary>Whether a number may be the return address of a call that is being prepared at an address.</summary>
    private bool IsAheadAfterJump(uint number, uint address) =>
        number - address <= ComputedTargets.MaxCallSequence && number - 1 < _image.CodeSize && number != address
        && (Jumps(At(number - 1)) || (number < _image.CodeSize && Jumps(At(number))));

    private void Follow(Block block)
    {
        _function = block.Function;
        State atStart = _function.States[(int)block.Start];
        atStart.IsPending = false;
        _state = atStart.Clone();
        for (_address = block.Start; _address < _image.CodeSize; _address++)
        {
            if (_address != block.Start && _computed.IsJumpedTo(_address))
            {
                GoTo(_function, _address, _state);
                return;
            }

            _steps--;
            _marks[_address] |= Mark.Reached;
            Instruction i = At(_address);
            if (KarmaFrontEnd.Stops(i))
            {
                return;
            }

            if (ChangesNothing(i))
            {
                continue;
            }

            Execute(i);
            if (i.Opcode is >= Opcode.Jne and <= Opcode.Jg)
            {
                GoTo(_function, _address + 1, _state);
                GoTo(_function, i.Address, _state);
                return;
            }

            if (Jumps(i))
            {
                Transfer(i, new Call(_function, _address, (uint)_target.Offset, _state));
                return;
            }
        }
    }

    private void Transfer(Instruction i, Call jump)
    {
        bool isCall = i.Opcode is Opcode.Call or Opcode.Calli;
        bool leavesAddress = isCall || _state.Holds(_address, _address + 1);
        bool isDirect = _target.IsConstant && (uint)_target.Offset < _image.CodeSize && i.Opcode != Opcode.Ret;
        int known = _targets[_address];
        _targets[_address] = isDirect && (known == 0 || known == _target.Offset + 1) ? _target.Offset + 1 : Varies;
        if (isDirect)
        {
            JumpOrCall(jump, (uint)_target.Offset, isCall, leavesAddress);
        }
        else if (!isCall && (i.Opcode == Opcode.Ret || IsReturnAddress(_target)))
        {
            _marks[_address] |= Mark.Returns;
            Leave(_function, _state, _target);
        }
        else if (!leavesAddress && !_target.IsKnown && _computed.TableOf(_address) is { } cases)
        {
            GoToEach(jump, cases);
        }
        else
        {
            _steps -= _computedCalls.Count / EntriesPerStep;
            _computedCalls.RemoveAll(known => known.Address == jump.Address && known.Caller == jump.Caller);
            _computedCalls.Add(jump);
        }
    }

    private void GoToEach(Call jump, uint[] cases)
    {
        _steps -= cases.Length;
        foreach (uint address in cases)
        {
            GoTo(jump.Caller, address, jump.State);
        }
    }

    private void JumpOrCall(Call jump, uint target, bool isCall, bool leavesAddress)
    {
        bool isTailCall = target != jump.Caller.Entry
            && (_computed.IsCalled(target) || _functions[target]?.IsCalledDirectly == true);
        if (!leavesAddress && !isTailCall)
        {
            GoTo(jump.Caller, target, jump.State);
            return;
        }

        Function callee = FunctionAt(target, jump);
        if (isCall || isTailCall)
        {
            callee.IsCalled = true;
            callee.IsCalledDirectly = true;
        }
        else
        {
            _possibleCalls.Add(jump);
        }

        callee.NoteEntered(jump.State, _bases);
        for (int register = 0; register < BaseRegisters.Count; register++)
        {
            NoteUse(jump.State[register].Origin);
        }

        callee.NoteCaller(jump);
        Resume(jump, callee);
    }

    private Function FunctionAt(uint entry, Call? firstCall)
    {
        if (_functions[entry] is { } known)
        {
            return known;
        }

        Function function = _functions[entry] = new Function(entry)
        {
            FirstCall = firstCall,
            IsDoubtful = firstCall?.Target != entry && _computed.IsOrphan(entry) && !_computed.IsTaken(entry),
        };
        var state = new State();
        for (int register = 0; register < BaseRegisters.Count; register++)
        {
            var own = new Value(State.EntryValueOf(register), 0);
            if (_bases.StackOf(register) is not null || IsReturnAddress(function, own))
            {
                state[register] = own;
            }
        }

        GoTo(function, entry, state);
        return function;
    }

    private bool IsReturnAddress(Value value) => IsReturnAddress(_function, value);

    // With no caller to ask, whatever a function was given may be its return address.
    private bool IsReturnAddress(Function function, Value value, int asked = 0)
    {
        if (value.Origin?.Kind is not (OriginKind.Register or OriginKind.Cell))
        {
            return false;
        }

        if (function.FirstCall is not { } call || asked == MaxCallersAsked)
        {
            return true;
        }

        Value there = call.State.Evaluate(value, _bases);
        return there.IsConstant
            ? (uint)there.Offset - call.Address <= 1
            : IsReturnAddress(call.Caller, there, asked + 1);
    }

    private void Leave(Function function, State atReturn, Value target)
    {
        State state = atReturn.OnlyBases(_bases);
        if (function.Exit is null)
        {
            function.Exit = state;
            function.ReturnAddress = target;
        }
        else if (!function.Exit.Meet(state))
        {
            return;
        }

        _returned.Add(function);
        _effects = function.IsCallable ? null : _effects;
    }

    /// <summary>
    /// Goes on after a direct jump that left its own address behind, if its target is known to return.
    /// </summary>
    private void Resume(Call call, Function callee)
    {
        if (callee.Exit is null)
        {
            return;
        }

        Value target = call.State.Evaluate(callee.ReturnAddress, _bases);
        if (target.Is(Value.Constant(call.Address + 1)) || At(call.Address).Opcode is Opcode.Call or Opcode.Calli)
        {
            _marks[call.Address] |= Mark.Calls;
            callee.IsCalled = true;
            callee.IsCalledDirectly = true;
            GoTo(call.Caller, call.Address + 1, After(call, [callee]));
        }
        else if (callee.IsCalledDirectly)
        {
            Leave(call.Caller, After(call, [callee]), target);
        }
    }

    private void ResumeComputedCall()
    {
        Call call = _computedCalls[^1];
        bool isCall = At(call.Address).Opcode is Opcode.Call or Opcode.Calli;
        if (_callable is null
            && (isCall || call.Caller.FirstCall is not null || call.State.Holds(call.Address, call.Address + 1)))
        {
            StartCallable(call);
            return;
        }

        _computedCalls.RemoveAt(_computedCalls.Count - 1);
        var next = Value.Constant(call.Address + 1);
        List<Function> callees = CalleesOf(call, target => target.Is(next));
        if (callees.Count > 0 || isCall)
        {
            _marks[call.Address] |= Mark.Calls;
            GoTo(call.Caller, call.Address + 1, After(call, callees));
            return;
        }

        callees = CalleesOf(call, target => IsReturnAddress(call.Caller, target));
        if (callees.Count > 0)
        {
            _marks[call.Address] |= Mark.TailCalls;
            Leave(call.Caller, After(call, callees), call.State.Evaluate(callees[0].ReturnAddress, _bases));
        }
        else if ((call.Caller.IsCalledDirectly || call.Caller.FirstCall is null)
            && _computed.CasesOf(call.Address) is { Length: > 0 } cases)
        {
            GoToEach(call, cases);
        }
        else
        {
            Leave(call.Caller, After(call, []), target: default);
        }
    }

    private void StartCallable(Call first)
    {
        _callable = [];
        _effects = null;
        foreach (uint entry in _computed.OfCall)
        {
            bool isNew = (_marks[entry] & Mark.Reached) == 0 && _computed.IsEntry(entry) && !_computed.MayBeCase(entry);
            if (isNew || _functions[entry] is not null)
            {
                // A row of a table of jumps only stands for its target.
                bool isRow = At(entry).Opcode == Opcode.Jmp && At(entry).Address < _image.CodeSize;
                _callable.Add(FunctionAt(isRow ? At(entry).Address : entry, first));
                _callable[^1].IsCallable = true;
            }
        }
    }

    /// <summary>
    /// The functions that a computed jump may go to, told by where they would return: one of each effect.
    /// </summary>
    private List<Function> CalleesOf(Call call, Predicate<Value> isWanted)
    {
        if (_effects is null)
        {
            _effects = [];
            foreach (Function callee in _callable ?? [])
            {
                _steps -= _effects.Count;
                if (_steps > 0 && callee.ReturnAddress.IsKnown && !_effects.Exists(callee.HasEffectOf))
                {
                    _effects.Add(callee);
                }
            }

            _steps -= (_callable?.Count ?? 0) / 4;
        }

        _steps -= _effects.Count;
        List<Function> callees =
            _effects.FindAll(callee => isWanted(call.State.Evaluate(callee.ReturnAddress, _bases)));
        if (callees.Count > 0)
        {
            _computedEntry.NoteEntered(call.State, _bases);
        }

        return callees;
    }

    /// <summary>The state after a call to one of some functions: what all of them agree on.</summary>
    private State After(Call call, List<Function> callees)
    {
        State after = call.State.Clone();
        for (int register = 0; register < BaseRegisters.Count; register++)
        {
            // Of the rest, only a return address is of interest, and a caller that goes on to use one still has it.
            if (_bases.StackOf(register) is null)
            {
                bool isKept = IsReturnAddress(call.Caller, after[register]);
                after[register] = isKept ? after[register] : default;
                continue;
            }

            // A function whose effect is not known has no say.
            Value agreed = default;
            foreach (Function callee in callees)
            {
                Value effect = call.State.Evaluate(callee.Exit![register], _bases);
                if (agreed.IsKnown && effect.IsKnown && !agreed.Is(effect))
                {
                    agreed = default;
                    break;
                }

                agreed = effect.IsKnown ? effect : agreed;
            }

            if (!agreed.IsKnown)
            {
                _function = call.Caller;
                _address = call.Address;
                agreed = new Value(FreshOrigin(register, place: default, isSolvable: true), 0);
            }

            after[register] = agreed;
        }

        return after;
    }

    private sealed record Block(Function Function, uint Start);
}
