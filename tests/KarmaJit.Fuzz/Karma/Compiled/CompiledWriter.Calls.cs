namespace KarmaJit.Fuzz.Karma.Compiled;

// Functions, and the ways into and out of them. A function calls those before it freely, and the rest only while it
// can spend from the depth register, so every program ends.
internal sealed partial class CompiledWriter
{
    private readonly string[] _functions;

    // The instructions that follow calls, where a callee may change the operand or the operation without harm.
    private readonly List<string> _returnSites = [];

    // The function being written; main comes after them all.
    private int _current;

    // The words between r14 and the return address.
    private int _pushed;

    private void WriteFunction()
    {
        Place(_functions[_current]);
        OpenFrame();
        _nesting = _functions.Length > 3 ? MaxNesting : 1;
        Statements(_functions.Length > 3 ? 1 : 2);
        _nesting = 0;
        if (_current > 0 && _functions.Length > 3 && !Dice.OneIn(3))
        {
            CallOneOf(_functions[(_current - 1).._current]);
        }

        Emit($"addi r{_stack} {_slots + (Slips ? 1 : 0)}");
        if (_current > 0 && Dice.OneIn(4))
        {
            TailJump();
        }
        else
        {
            Emit("ret 0");
        }
    }

    private void TailJump()
    {
        if (Dice.OneIn(2))
        {
            Emit($"jmp {_functions[Dice.Below(_current)]}");
        }
        else
        {
            ChooseFunction(_functions[.._current]);
            JumpTo(_a);
        }
    }

    /// <summary>Allows a little recursion in every round, and in one round more than the host's stack takes.</summary>
    private void SetDepth()
    {
        Emit($"lc r{_depth} {Dice.Between(1, 4)}");
        if (_statements.Contains(Recurse))
        {
            string skip = NewLabel();
            Emit($"load r{_a} {RoundCell}", $"cmpi r{_a} {Dice.Pick(0, LateRound(), LateRound())}", $"jne {skip}");
            Emit($"lc r{_depth} {Dice.Pick(Dice.Between(100, 400), 1100, 2500, 2500)}");
            Place(skip);
        }
    }

    private void Call()
    {
        if (_current == 0)
        {
            Arithmetic();
        }
        else
        {
            CallOneOf(Dice.OneIn(2) ? _functions[(_current - 1).._current] : _functions[.._current]);
        }
    }

    private void Recurse()
    {
        string skip = NewLabel();
        Emit($"cmpi r{_depth} 0", $"jeq {skip}", $"subi r{_depth} 1");
        CallOneOf(_current < _functions.Length && Dice.OneIn(2) ? [_functions[_current]] : _functions);
        Place(skip);
    }

    private void CallOneOf(string[] candidates)
    {
        if (Dialect.HasFrames)
        {
            Emit("prc 0");
        }

        if (Dice.OneIn(3))
        {
            ChooseFunction(candidates);
            Emit($"call r{Dice.Pick(_a, _b)} r{_a} 0");
        }
        else
        {
            Emit($"calli {Dice.Pick(candidates)}");
        }

        if (_statements.Contains(PatchCaller))
        {
            _returnSites.Add(NewLabel());
            Place(_returnSites[^1]);
            Emit($"addi r{_checksum} {Dice.Below(100)}");
        }
    }

    /// <summary>Loads a function's address from a table, by a value or by the round.</summary>
    private void ChooseFunction(string[] candidates)
    {
        Emit(Dice.OneIn(2)
            ? [$"mov r{_a} r{Dice.Pick(Value(), _depth)} 0"]
            : [$"load r{_a} {RoundCell}", $"shri r{_a} {Dice.Below(5)}"]);
        Emit($"andi r{_a} 3");
        Index(_a, Table(Enumerable.Range(0, 4).Select(_ => "@" + Dice.Pick(candidates))));
    }

    /// <summary>As <c>setjmp</c>: leaves a record on the stack, at which a <see cref="Throw"/> carries on.</summary>
    private void Try()
    {
        string resume = NewLabel();
        int[] kept = Dialect.HasFrames ? [_stack, _counter, 13] : [_stack, _counter];
        Emit($"load r{_a} {HandlerCell}", $"push r{_a} 0");
        Emit([.. kept.Select(register => $"push r{register} 0")]);
        Emit($"la r{_a} {resume}", $"push r{_a} 0", $"store r14 {HandlerCell}");
        _pushed += kept.Length + 2;
        Dice.Pick(Call, Recurse)();
        _pushed -= kept.Length + 2;
        if (Dice.OneIn(2))
        {
            // Otherwise the throw arrives at the very address to which the call would return.
            Arithmetic();
        }

        Place(resume);
        Emit("addi r14 1");
        Emit([.. kept.Reverse().Select(register => $"pop r{register} 0")]);
        Emit($"pop r{_a} 0", $"store r{_a} {HandlerCell}");
    }

    private void Throw() => Rarely(() =>
    {
        string unhandled = NewLabel();
        Emit($"load r{_a} {HandlerCell}", $"cmpi r{_a} 0", $"jeq {unhandled}");
        Emit($"mov r14 r{_a} 0", $"loadr r{_a} r14 1");
        JumpTo(_a);
        Place(unhandled);
    });

    /// <summary>
    /// Changes the instruction to which this call will return, or one that waits for a call further out.
    /// </summary>
    private void PatchCaller()
    {
        bool isInMain = _current == _functions.Length;
        if (isInMain && _returnSites.Count == 0)
        {
            return;
        }

        Dice.Pick(Patch, () => Rarely(Patch), () => Rarely(Patch))();

        void Patch()
        {
            Emit(isInMain || (_returnSites.Count > 0 && Dice.OneIn(3)) ? $"la r{_a} {Dice.Pick([.. _returnSites])}"
                : Dialect.HasFrames ? $"loadr r{_a} r13 2"
                : $"loadr r{_a} r14 {_pushed + 1}");

            // The last turns addi into subi, and back.
            LoadWord(_c, Dice.Pick(1, 1, 1 << 19, 6 << 24));
            Emit($"loadr r{_b} r{_a} 0", $"xor r{_b} r{_c} 0", $"storer r{_b} r{_a} 0");
        }
    }

    private void JumpTo(int register) => Emit(Dice.Below(6) switch
    {
        0 => [$"push r{register} 0", "pop r15 0"],
        1 when !Dialect.HasFrames => [$"push r{register} 0", "ret 0"],
        _ => [$"mov r15 r{register} 0"],
    });
}
