namespace KarmaJit.Fuzz.Karma;

// Fragments that use the stack: functions, frames and expressions as a naive compiler emits them.
internal sealed partial class ProgramWriter
{
    private readonly List<Function> _functions = [];
    private Frame _frame = new(Register: null, FirstArgument: 0, Arguments: 0, Locals: 0, IsMain: true);

    // The words between the frame's base and r14, locals included.
    private int _pushed;

    private void Push(int register)
    {
        Emit($"push r{register} {(_dice.OneIn(6) ? Immediate() : 0)}");
        _pushed++;
    }

    private void Pop(int register)
    {
        Emit($"pop r{register} {(_dice.OneIn(8) ? Immediate() : 0)}");
        _pushed--;
    }

    private void OpenFrame(int arguments, bool isMain)
    {
        int? register = _strict ? null : _dialect.HasFrames ? 13 : _dice.OneIn(2) ? 12 : null;
        if (register == 12)
        {
            Emit("push r12 0");
            Emit("mov r12 r14 0");
        }

        _frame = new Frame(register, _dialect.HasFrames || register is not null ? 3 : 2, arguments, _dice.Below(3), isMain);
        _pushed = 0;
        if (_frame.Locals > 0 && !_strict && _dice.OneIn(2))
        {
            Emit($"subi r14 {_pushed = _frame.Locals}");
        }

        while (_pushed < _frame.Locals)
        {
            Push(Register());
        }
    }

    private void Return()
    {
        if (_frame.Register == 12)
        {
            Emit("mov r14 r12 0");
            Emit("pop r12 0");
        }
        else if (!_dialect.HasFrames && !_strict && _pushed > 0)
        {
            Emit($"addi r14 {_pushed}");
        }
        else if (!_dialect.HasFrames)
        {
            Array.ForEach(new int[_pushed], _ => Emit($"pop r{Register()} 0"));
        }

        Emit($"ret {_frame.Arguments + (Slips ? 1 : 0)}");
    }

    /// <summary>The operands that address a word of the frame, by way of the frame register or of r14.</summary>
    private string InFrame(int offset) =>
        _frame.Register is { } register && !_dice.OneIn(5) ? $"r{register} {offset}" : $"r14 {offset + _pushed}";

    private string Slot()
    {
        int slot = _dice.Below(Math.Max(_frame.Locals + _frame.Arguments, 1));
        return InFrame(slot < _frame.Arguments ? _frame.FirstArgument + slot : _frame.Arguments - slot - (_frame.Locals == 0 ? 1 : 0));
    }

    private void WriteFunction()
    {
        var function = new Function(_listing.NewLabel(), _dice.Below(3), IsRecursive: _dice.OneIn(4));
        function = function with { Arguments = Math.Max(function.Arguments, function.IsRecursive ? 1 : 0) };
        Place(function.Label);
        _sizeLimit = _listing.Size + 12;
        OpenFrame(function.Arguments, isMain: false);
        if (function.IsRecursive || _dice.OneIn(4))
        {
            string onward = _listing.NewLabel();
            int depth = Register();
            Emit($"loadr r{depth} {InFrame(_frame.FirstArgument)}");
            Emit($"cmpi r{depth} 0");
            Emit($"jne {onward}");
            Return();
            Place(onward);
            for (int i = function.IsRecursive ? _dice.Pick(1, 1, 2) : 0; i > 0; i--)
            {
                Emit($"loadr r{depth} {InFrame(_frame.FirstArgument)}");
                Call(function, $"r{depth} -1");
            }
        }

        for (int i = _dice.Below(3); i > 0; i--)
        {
            Local();
        }

        Fragments(_dice.Between(1, 2));
        Return();
        _functions.Add(function);
    }

    private void Call()
    {
        if (_functions.Count == 0)
        {
            Local();
            return;
        }

        // A depth of 150 passes the limit on calls that nest on the host's stack.
        Function function = _dice.Pick([.. _functions]);
        Call(function, !function.IsRecursive ? $"r{Source()} 0" : $"r{Masked(3, Register())} {(_dice.OneIn(10) ? 150 : 0)}");
    }

    private void Call(Function function, string firstArgument)
    {
        if (_dialect.HasFrames && !Slips)
        {
            Emit("prc 0");
        }

        for (int i = function.Arguments - 1; i >= 0; i--)
        {
            Emit(i == 0 ? $"push {firstArgument}" : $"push r{Source()} {Modifier()}");
        }

        if (!_dice.OneIn(4))
        {
            Emit($"calli {function.Label}");
            return;
        }

        int pointer = Register();
        LoadAddress(pointer, function.Label);
        if (_functions.Find(other => other != function && other.Arguments == function.Arguments && !other.IsRecursive) is { } alternative)
        {
            string chosen = _listing.NewLabel();
            Emit($"cmpi r{Masked(1, RegisterBeside(pointer))} 0");
            Emit($"jeq {chosen}");
            LoadAddress(pointer, alternative.Label);
            Place(chosen);
        }

        Emit($"call r{Register()} r{pointer} 0");
    }

    private void Local()
    {
        if (_dice.OneIn(6))
        {
            int pointer = Register();
            Emit($"mov r{pointer} {Slot()}");
            Emit($"{AccessName()}r r{RegisterBeside(pointer)} r{pointer} 0");
        }

        Emit($"{(_dice.OneIn(6) ? "loadr2" : AccessName() + "r")} r{Register()} {Slot()}");
    }

    private void Temporary()
    {
        Push(Source());
        Body();
        Pop(Register());
    }

    private void StackExpression()
    {
        for (int i = 0; i < 2; i++)
        {
            int operand = Register();
            Emit(_dice.OneIn(3) ? $"lc r{operand} {Immediate()}" : $"loadr r{operand} {Slot()}");
            Push(operand);
        }

        int left = Register();
        int right = RegisterBeside(left);
        Pop(right);
        Pop(left);
        Emit($"{_dice.Pick("add", "sub", "mul", "xor", "cmp")} r{left} r{right} 0");
        Emit($"storer r{left} {Slot()}");
    }

    /// <summary>Changes the return address or the saved frame register by a little, in some rounds.</summary>
    private void TamperWithFrame()
    {
        if (_frame.IsMain)
        {
            Call();
            return;
        }

        string word = InFrame(_frame.FirstArgument - _dice.Pick(1, 1, 1, 2));
        int value = Register();
        int change = RegisterBeside(value);
        Emit($"mov r{change} r11 0");
        Emit($"andi r{change} {_dice.Pick(0, 1, 1)}");
        Emit($"loadr r{value} {word}");
        Emit($"add r{value} r{change} 0");
        Emit($"storer r{value} {word}");
    }

    private sealed record Function(string Label, int Arguments, bool IsRecursive);

    private sealed record Frame(int? Register, int FirstArgument, int Arguments, int Locals, bool IsMain);
}
