using static KarmaJit.Bench.Tiny.Conventions;

namespace KarmaJit.Bench.Tiny;

// Frames and temporaries. A cell's position counts in the direction of growth, from the function's first own cell.
internal sealed partial class TinyCompiler
{
    private const int MaxTemporaryCells = 8;

    private readonly Dictionary<string, int> _positions = [];
    private Function _function = new("", []);

    // The next free position, the one at which the frame pointer stands, and the next one for a temporary in the frame.
    private int _height;
    private int? _frameBase;
    private int _nextInFrame;

    // The temporaries in registers or cells: those that are in use, and the most that the function has needed.
    private int _live;
    private int _mostLive;
    private int _savedAt;
    private int _saved;

    private string FrameStack => $"r{_use.FrameStack}";

    /// <summary>The cells that a call puts between the arguments and the callee's frame.</summary>
    private int LinkCells => _use.FrameStack != StackPointer ? 0 : _use.UsesFramedCalls ? 3 : 1;

    private int TemporariesOutsideFrames => _use.Temporaries switch
    {
        Keeping.InRegisters => _use.TemporaryRegisters.Length,
        Keeping.InCells => MaxTemporaryCells,
        _ => 0,
    };

    // The first time round only finds out how many temporaries it needs.
    private void WriteFunction(Function function)
    {
        int start = _text.Length;
        _function = function;
        int inFrame = WriteFunction(inFrame: 0, saved: 0);
        _text.Truncate(start);
        WriteFunction(inFrame, _use.CalleeSaves ? _mostLive : 0);
    }

    private int WriteFunction(int inFrame, int saved)
    {
        Emit(LabelOf('f', _function.Name) + ":");
        StartLine(_function.Line);
        OpenFrame();
        _savedAt = _height;
        _saved = saved;
        _mostLive = 0;
        SaveTemporaries(saved);
        _positions.Clear();
        TakeArguments();
        foreach ((int index, string local) in _function.Locals.Index())
        {
            _positions[local] = _height + index;
        }

        int firstTemporary = _nextInFrame = _height + _function.Locals.Count;
        Grow(_function.Locals.Count + inFrame);
        WriteStatement(_function.Body, loop: default);
        return _nextInFrame - firstTemporary;
    }

    private void OpenFrame()
    {
        if (_use.Calls == Calling.LinkAndJump)
        {
            Emit($"push r{_use.Link} 0");
        }

        _height = 0;
        _frameBase = null;
        if (_use.FramePointer is { } pointer)
        {
            if (!_use.HasBuiltInFramePointer)
            {
                Push($"r{pointer}");
                Emit($"mov r{pointer} {FrameStack} 0");
            }

            _frameBase = _height;
        }
    }

    /// <summary>Leaves the stacks as the function found them. The code that follows still has its frame.</summary>
    private void CloseFrame()
    {
        int height = _height;
        for (int i = 0; i < _saved; i++)
        {
            PutBack(i, register => Emit($"loadr {register} {CellAt(_savedAt + i)}"));
        }

        if (_frameBase is { } frameBase)
        {
            Emit($"mov {FrameStack} r{_use.FramePointer} 0");
            _height = frameBase;
            if (!_use.HasBuiltInFramePointer)
            {
                Pop($"r{_use.FramePointer}");
            }
        }
        else
        {
            Grow(-_height);
        }

        _height = height;
    }

    /// <summary>The register and the modifier that name a cell of the frame.</summary>
    private string CellAt(int position) => _frameBase is { } frameBase
        ? $"r{_use.FramePointer} {_use.Growth * (position - frameBase)}"
        : $"{FrameStack} {_use.Growth * (position - _height)}";

    private string LocalCell(string name)
    {
        if (_use.Arguments != Passing.ByAddress || !_function.Parameters.Contains(name))
        {
            return CellAt(_positions[name]);
        }

        Emit($"loadr {Scratch} {CellAt(_positions[name])}");
        return $"{Scratch} 0";
    }

    private void Grow(int cells)
    {
        if (cells != 0)
        {
            Emit($"{(cells * _use.Growth > 0 ? "addi" : "subi")} {FrameStack} {Math.Abs(cells)}");
            _height += cells;
        }
    }

    private void Push(string register)
    {
        if (_use.FrameStack == StackPointer)
        {
            Emit($"push {register} 0");
            _height++;
        }
        else
        {
            Emit($"storer {register} {FrameStack} 0");
            Grow(1);
        }
    }

    private void Pop(string register)
    {
        if (_use.FrameStack == StackPointer)
        {
            Emit($"pop {register} 0");
            _height--;
        }
        else
        {
            Grow(-1);
            Emit($"loadr {register} {FrameStack} 0");
        }
    }

    /// <summary>Puts the result aside. Temporaries are restored in the opposite order.</summary>
    private Temporary Keep()
    {
        if (_use.Temporaries == Keeping.InFrame && _function.Name != "")
        {
            Emit($"storer {Result} {CellAt(_nextInFrame)}");
            return new Temporary(Keeping.InFrame, _nextInFrame++);
        }

        if (_live == TemporariesOutsideFrames)
        {
            Push(Result);
            return new Temporary(Keeping.Pushed, 0);
        }

        Emit(_use.Temporaries == Keeping.InCells
            ? $"store {Result} {TemporaryCell(_live)}"
            : $"mov r{_use.TemporaryRegisters[_live]} {Result} 0");
        _mostLive = Math.Max(_mostLive, _live + 1);
        return new Temporary(_use.Temporaries, _live++);
    }

    private void Restore(Temporary temporary, string register)
    {
        switch (temporary.Place)
        {
            case Keeping.Pushed:
                Pop(register);
                break;
            case Keeping.InFrame:
                Emit($"loadr {register} {CellAt(temporary.Index)}");
                break;
            case Keeping.InCells:
                Emit($"load {register} {TemporaryCell(--_live)}");
                break;
            default:
                Emit($"mov {register} r{_use.TemporaryRegisters[--_live]} 0");
                break;
        }
    }

    private string TemporaryCell(int index) => _text.Cells($"t.{index}", 0);

    private void SaveTemporaries(int count)
    {
        for (int i = 0; i < count; i++)
        {
            if (_use.Temporaries == Keeping.InCells)
            {
                Emit($"load {Operand} {TemporaryCell(i)}");
            }

            Push(_use.Temporaries == Keeping.InCells ? Operand : $"r{_use.TemporaryRegisters[i]}");
        }
    }

    private void PutBack(int index, Action<string> loadInto)
    {
        loadInto(_use.Temporaries == Keeping.InCells ? Operand : $"r{_use.TemporaryRegisters[index]}");
        if (_use.Temporaries == Keeping.InCells)
        {
            Emit($"store {Operand} {TemporaryCell(index)}");
        }
    }

    private sealed record Temporary(Keeping Place, int Index);
}
