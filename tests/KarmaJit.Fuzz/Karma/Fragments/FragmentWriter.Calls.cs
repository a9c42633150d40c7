namespace KarmaJit.Fuzz.Karma.Fragments;

// Fragments that use the stack: functions, frames and expressions as a naive compiler emits them.
internal sealed partial class FragmentWriter
{
    private readonly List<Function> _functions = [];
    private Frame _frame = new(Register: null, FirstArgument: 0, Arguments: 0, Locals: 0, IsMain: true);

    // The words between the frame's base and r14, locals included.
    private int _pushed;

    private void Push(int register)
    {
        Emit($"push r{register} {(Dice.OneIn(6) ? Immediate() : 0)}");
        _pushed++;
    }

    private void Pop(int register)
    {
        Emit($"pop r{register} {(Dice.OneIn(8) ? Immediate() : 0)}");
        _pushed--;
    }

    private void OpenFrame(int arguments, bool isMain)
    {
        int? register = _strict ? null : Dialect.HasFrames ? 13 : Dice.OneIn(2) ? 12 : null;
        if (register == 12)
        {
            Emit("push r12 0");
            Emit("mov r12 r14 0");
        }

        int firstArgument = Dialect.HasFrames || register is not null ? 3 : 2;
        _frame = new Frame(register, firstArgument, arguments, Dice.Below(3), isMain);
        _pushed = 0;
        if (_frame.Locals > 0 && !_strict && Dice.OneIn(2))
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
        else if (!Dialect.HasFrames && !_strict && _pushed > 0)
        {
            Emit($"addi r14 {_pushed}");
        }
        else if (!Dialect.HasFrames)
        {
            Array.ForEach(new int[_pushed], _ => Emit($"pop r{Register()} 0"));
        }

        Emit($"ret {_frame.Arguments + (Slips ? 1 : 0)}");
    }

    /// <summary>The operands that address a word of the frame, by way of the frame register or of r14.</summary>
    private string InFrame(int offset) =>
        _frame.Register is { } register && !Dice.OneIn(5) ? $"r{register} {offset}" : $"r14 {offset + _pushed}";

    private string Slot()
    {
        int slot = Dice.Below(Math.Max(_frame.Locals + _frame.Arguments, 1));
        return InFrame(slot < _frame.Arguments
            ? _frame.FirstArgument + slot
            : _frame.Arguments - slot - (_frame.Locals == 0 ? 1 : 0));
    }

    private void WriteFunction()
    {
        var function = new Function(NewLabel(), Dice.Below(3), IsRecursive: Dice.OneIn(4));
        function = function with { Arguments = Math.Max(function.Arguments, function.IsRecursive ? 1 : 0) };
        Place(function.Label);
        _sizeLimit = Listing.Size + 12;
        OpenFrame(function.Arguments, isMain: false);
        if (function.IsRecursive || Dice.OneIn(4))
        {
            string onward = NewLabel();
            int depth = Register();
            Emit($"loadr r{depth} {InFrame(_frame.FirstArgument)}");
            Emit($"cmpi r{depth} 0");
            Emit($"jne {onward}");
            Return();
            Place(onward);
            for (int i = function.IsRecursive ? Dice.Pick(1, 1, 2) : 0; i > 0; i--)
            {
                Emit($"loadr r{depth} {InFrame(_frame.FirstArgument)}");
                Call(function, $"r{depth} -1");
            }
        }

        for (int i = Dice.Below(3); i > 0; i--)
        {
            Local();
        }

        Sequence(Dice.Between(1, 2));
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
        Function function = Dice.Pick([.. _functions]);
        Call(function, function.IsRecursive
            ? $"r{Masked(3, Register())} {(Dice.OneIn(10) ? 150 : 0)}"
            : $"r{Source()} 0");
    }

    private void Call(Function function, string firstArgument)
    {
        if (Dialect.HasFrames && !Slips)
        {
            Emit("prc 0");
        }

        for (int i = function.Arguments - 1; i >= 0; i--)
        {
            Emit(i == 0 ? $"push {firstArgument}" : $"push r{Source()} {Modifier()}");
        }

        if (!Dice.OneIn(4))
        {
            Emit($"calli {function.Label}");
            return;
        }

        int pointer = Register();
        LoadAddress(pointer, function.Label);
        Function? alternative = _functions.Find(
            other => other != function && other.Arguments == function.Arguments && !other.IsRecursive);
        if (alternative is not null)
        {
            string chosen = NewLabel();
            Emit($"cmpi r{Masked(1, RegisterBeside(pointer))} 0");
            Emit($"jeq {chosen}");
            LoadAddress(pointer, alternative.Label);
            Place(chosen);
        }

        Emit($"call r{Register()} r{pointer} 0");
    }

    private void Local()
    {
        if (Dice.OneIn(6))
        {
            int pointer = Register();
            Emit($"mov r{pointer} {Slot()}");
            Emit($"{AccessName()}r r{RegisterBeside(pointer)} r{pointer} 0");
        }

        Emit($"{(Dice.OneIn(6) ? "loadr2" : AccessName() + "r")} r{Register()} {Slot()}");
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
            Emit(Dice.OneIn(3) ? $"lc r{operand} {Immediate()}" : $"loadr r{operand} {Slot()}");
            Push(operand);
        }

        int left = Register();
        int right = RegisterBeside(left);
        Pop(right);
        Pop(left);
        Emit($"{Dice.Pick("add", "sub", "mul", "xor", "cmp")} r{left} r{right} 0");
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

        string word = InFrame(_frame.FirstArgument - Dice.Pick(1, 1, 1, 2));
        int value = Register();
        int change = RegisterBeside(value);
        Emit($"mov r{change} r11 0");
        Emit($"andi r{change} {Dice.Pick(0, 1, 1)}");
        Emit($"loadr r{value} {word}");
        Emit($"add r{value} r{change} 0");
        Emit($"storer r{value} {word}");
    }

    private sealed record Function(string Label, int Arguments, bool IsRecursive);

    private sealed record Frame(int? Register, int FirstArgument, int Arguments, int Locals, bool IsMain);
}
