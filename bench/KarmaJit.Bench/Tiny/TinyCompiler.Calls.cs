using static KarmaJit.Bench.Tiny.Conventions;

namespace KarmaJit.Bench.Tiny;

// Calls, arguments and returns.
internal sealed partial class TinyCompiler
{
    /// <summary>Whether the callee drops the arguments that are on the stack.</summary>
    private bool CalleePops => _use.FrameStack == StackPointer
        ? _use.Returns == Returning.Ret && !_use.UsesFramedCalls
        : _use.CalleeSaves;

    private bool AreOnStack(int arguments) => _use.Arguments switch
    {
        Passing.InRegisters => arguments > _use.ArgumentRegisters.Length,
        Passing.InCells => false,
        _ => true,
    };

    private string ArgumentCell(int index) => _text.Cells($"argument.{index}", 0);

    private void Call(Node[] arguments, Node callee)
    {
        int saved = _use.CalleeSaves ? 0 : _live;
        SaveTemporaries(saved);
        _live -= saved;
        int height = _height;
        PassArguments(arguments, callee);
        Transfer(callee.Kind == Kind.Function ? LabelOf('f', callee.Name) : null);
        _height -= CalleePops && AreOnStack(arguments.Length) ? arguments.Length : 0;
        Grow(height - _height);
        _live += saved;
        for (int i = saved - 1; i >= 0; i--)
        {
            PutBack(i, Pop);
        }
    }

    /// <summary>
    /// Puts the arguments where the callee takes them, and a computed callee's address in the result.
    /// </summary>
    private void PassArguments(Node[] arguments, Node callee)
    {
        int first = _height;
        List<Temporary> values = [];
        foreach (Node argument in arguments)
        {
            Evaluate(argument);
            if (AreOnStack(arguments.Length))
            {
                Push(Result);
            }
            else
            {
                values.Add(Keep());
            }
        }

        if (callee.Kind != Kind.Function)
        {
            EvaluateCallee(callee);
        }

        for (int i = 0; _use.Arguments == Passing.ByAddress && i < arguments.Length; i++)
        {
            Emit($"mov {Operand} {CellAt(first + i)}");
            Push(Operand);
        }

        for (int i = values.Count - 1; i >= 0; i--)
        {
            Restore(values[i], _use.Arguments == Passing.InCells ? Operand : $"r{_use.ArgumentRegisters[i]}");
            if (_use.Arguments == Passing.InCells)
            {
                Emit($"store {Operand} {ArgumentCell(i)}");
            }
        }
    }

    private void EvaluateCallee(Node callee)
    {
        Evaluate(callee);
        if (_use.FunctionValues != FunctionValue.Address)
        {
            LoadAddress(Operand, "functions");
            Emit($"add {Result} {Operand} 0");
        }

        if (_use.FunctionValues == FunctionValue.IndexOfAddress)
        {
            Emit($"loadr {Result} {Result} 0");
        }
    }

    private void TakeArguments()
    {
        List<string> parameters = _function.Parameters;
        foreach ((int index, string parameter) in parameters.Index())
        {
            if (AreOnStack(parameters.Count))
            {
                _positions[parameter] = index - parameters.Count - LinkCells;
                continue;
            }

            if (_use.Arguments == Passing.InCells)
            {
                Emit($"load {Result} {ArgumentCell(index)}");
            }

            _positions[parameter] = _height;
            Push(_use.Arguments == Passing.InCells ? Result : $"r{_use.ArgumentRegisters[index]}");
        }
    }

    /// <summary>Calls a label or, with none, the address in the result.</summary>
    private void Transfer(string? label)
    {
        if (_use.UsesFramedCalls)
        {
            Emit("prc 0");
        }

        if (_use.Calls is Calling.PushAndJump or Calling.LinkAndJump)
        {
            string back = _text.NewLabel();
            LoadAddress($"r{_use.Link}", back);
            if (_use.Calls == Calling.PushAndJump)
            {
                Emit($"push r{_use.Link} 0");
            }

            Emit(label is null ? $"mov r15 {Result} 0" : $"jmp {label}", back + ":");
        }
        else if (label is null)
        {
            Emit($"call r{_use.Link} {Result} 0");
        }
        else if (_use.Calls == Calling.Call)
        {
            LoadAddress(Scratch, label);
            Emit($"call r{_use.Link} {Scratch} 0");
        }
        else
        {
            Emit($"calli {label}");
        }
    }

    private void Return(Node value)
    {
        int onStack = AreOnStack(_function.Parameters.Count) ? _function.Parameters.Count : 0;
        if (_use.HasTailCalls && _use.Arguments != Passing.ByAddress
            && value is { Kind: Kind.Call, Parts: [.. var arguments, var callee] }
            && (AreOnStack(arguments.Length) ? arguments.Length : 0) == onStack)
        {
            TailCall(arguments, callee, onStack);
            return;
        }

        Evaluate(value);
        CloseFrame();
        if (CalleePops && _use.FrameStack != StackPointer)
        {
            Grow(-onStack);
            _height += onStack;
        }

        PopReturnAddress(CalleePops && _use.FrameStack == StackPointer ? onStack : 0);
    }

    private void TailCall(Node[] arguments, Node callee, int onStack)
    {
        PassArguments(arguments, callee);
        for (int i = onStack - 1; i >= 0; i--)
        {
            Pop(Operand);
            Emit($"storer {Operand} {CellAt(i - onStack - LinkCells)}");
        }

        CloseFrame();
        if (_use.Calls == Calling.LinkAndJump)
        {
            Emit($"pop r{_use.Link} 0");
        }

        Emit(callee.Kind == Kind.Function ? $"jmp {LabelOf('f', callee.Name)}" : $"mov r15 {Result} 0");
    }

    private void ReturnFromRoutine()
    {
        if (_use.Calls == Calling.LinkAndJump)
        {
            Emit($"mov r15 r{_use.Link} 0");
        }
        else
        {
            PopReturnAddress(arguments: 0);
        }
    }

    private void PopReturnAddress(int arguments) => Emit(_use.Returns switch
    {
        Returning.Ret => [$"ret {arguments}"],
        Returning.Pop => ["pop r15 0"],
        Returning.Loadr => [$"addi r{StackPointer} 1", $"loadr r15 r{StackPointer} 0"],
        _ => [$"pop r{_use.Link} 0", $"mov r15 r{_use.Link} 0"],
    });
}
