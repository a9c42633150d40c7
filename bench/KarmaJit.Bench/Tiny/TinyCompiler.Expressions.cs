namespace KarmaJit.Bench.Tiny;

// Every expression leaves its value in one register.
internal sealed partial class TinyCompiler
{
    private static readonly Dictionary<string, string> Mnemonics = new()
    {
        ["+"] = "add",
        ["-"] = "sub",
        ["<<"] = "shl",
        [">>"] = "shr",
        ["&"] = "and",
        ["|"] = "or",
        ["^"] = "xor",
    };

    private static readonly Dictionary<string, (string If, string Unless)> Jumps = new()
    {
        ["=="] = ("jeq", "jne"),
        ["!="] = ("jne", "jeq"),
        ["<"] = ("jl", "jge"),
        ["<="] = ("jle", "jg"),
        [">"] = ("jg", "jle"),
        [">="] = ("jge", "jl"),
    };

    private void Evaluate(Node node)
    {
        switch (node.Kind)
        {
            case Kind.Input:
                Emit($"syscall {Result} SCANINT");
                break;
            case Kind.Element:
                AddressOf(node);
                Emit($"loadr {Result} {Result} 0");
                break;
            case Kind.Binary:
                EvaluateOperands(node);
                Operate(node.Name);
                break;
            case Kind.Choice:
                WriteBranch(node, Evaluate);
                break;
            case Kind.Call:
                Call(node.Parts[..^1], node.Parts[^1]);
                break;
            default:
                LoadLeaf(Result, node);
                break;
        }
    }

    private void LoadLeaf(string register, Node leaf)
    {
        switch (leaf.Kind)
        {
            case Kind.Local:
                Emit($"loadr {register} {LocalCell(leaf.Name)}");
                break;
            case Kind.Global:
                Emit($"load {register} {LabelOf('g', leaf.Name)}");
                break;
            case Kind.Function when _use.FunctionValues == FunctionValue.Address:
                LoadAddress(register, LabelOf('f', leaf.Name));
                break;
            default:
                LoadNumber(register, leaf.Kind == Kind.Number ? leaf.Value : (uint)_program.NumberOf(leaf.Name));
                break;
        }
    }

    private void EvaluateOperands(Node binary)
    {
        Node right = binary.Parts[1];
        Evaluate(binary.Parts[0]);
        if (_use.LoadsLeavesDirectly && right.Kind is Kind.Number or Kind.Local or Kind.Global)
        {
            LoadLeaf(Operand, right);
            return;
        }

        Temporary left = Keep();
        Evaluate(right);
        Emit($"mov {Operand} {Result} 0");
        Restore(left, Result);
    }

    private void Operate(string op)
    {
        if (Mnemonics.TryGetValue(op, out string? mnemonic))
        {
            Emit($"{mnemonic} {Result} {Operand} 0");
        }
        else if (Jumps.TryGetValue(op, out (string If, string) jump))
        {
            InlineOrCall(jump.If, () => Truth(jump.If));
        }
        else if (op == "*")
        {
            InlineOrCall("multiply", () => Emit($"mul {Result} {Operand} 0"));
        }
        else
        {
            InlineOrCall("divide", () => Emit($"lc {High} 0", $"div {Result} {Operand} 0"));
            if (op == "%")
            {
                Emit($"mov {Result} {High} 0");
            }
        }
    }

    private void Truth(string jump)
    {
        string holds = _text.NewLabel();
        Emit($"cmp {Result} {Operand} 0", $"lc {Result} 1", $"{jump} {holds}", $"lc {Result} 0", holds + ":");
    }

    private void AddressOf(Node element)
    {
        Evaluate(element.Parts[0]);
        if (_zeroedArrays.TryGetValue(element.Name, out uint address))
        {
            LoadNumber(Operand, address, LabelOf('a', element.Name));
        }
        else
        {
            LoadAddress(Operand, LabelOf('a', element.Name));
        }

        if (_use.ChecksIndices)
        {
            LoadNumber(High, _program.Arrays[element.Name].Size);
            InlineOrCall(
                "index", () => Emit($"cmp {Result} {High} 0", "jge out_of_bounds", $"add {Result} {Operand} 0"));
        }
        else
        {
            Emit($"add {Result} {Operand} 0");
        }
    }

    private void InlineOrCall(string name, Action write)
    {
        if (_use.HasRoutines)
        {
            _routines.TryAdd($"rt.{name}", write);
            Transfer($"rt.{name}");
        }
        else
        {
            write();
        }
    }

    private void WriteBranch(Node node, Action<Node> writeArm)
    {
        (string other, string end) = (_text.NewLabel(), _text.NewLabel());
        JumpUnless(node.Parts[0], other);
        writeArm(node.Parts[1]);
        Emit($"jmp {end}", other + ":");
        writeArm(node.Parts[2]);
        Emit(end + ":");
    }

    private void JumpUnless(Node test, string label)
    {
        if (_use.FusesBranches && test.Kind == Kind.Binary && Jumps.TryGetValue(test.Name, out var jump))
        {
            EvaluateOperands(test);
            Emit($"cmp {Result} {Operand} 0", $"{jump.Unless} {label}");
        }
        else
        {
            Evaluate(test);
            Emit($"cmpi {Result} 0", $"jeq {label}");
        }
    }
}
