using System.Text.RegularExpressions;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>
/// Says in Karma what a line of x86, MIPS or RISC-V says. The nearest spelling would often be another instruction:
/// <c>jz</c> is one letter from <c>jl</c>.
/// </summary>
internal sealed partial class ForeignLine
{
    private readonly Token _code;
    private readonly Dialect _dialect;
    private readonly List<string> _foreignRegisters = [];

    private ForeignLine(Token code, Dialect dialect) => (_code, _dialect) = (code, dialect);

    /// <returns>Null if the line is in none of those languages.</returns>
    public static Hint? Translate(in Statement statement, Dialect dialect)
    {
        string name = statement.Keyword.Text.ToLowerInvariant();
        string[] operands = [.. Operand().Matches(statement.Operands.Text).Select(match => match.Value)];
        return new ForeignLine(statement.Code, dialect).Translate(ForeignNames.KarmaNameOf(name), operands)
            ?? ForeignNames.AdviceOn(name);
    }

    private static bool IsNumber(string operand) => Integers.StartsLikeOne(operand);

    private static bool IsRegister(string operand) =>
        Syntax.RegisterNamed(operand) >= 0 || ForeignRegister().IsMatch(operand);

    private static bool IsMemory(string operand) => Memory().IsMatch(operand);

    private Hint? Translate(string name, string[] operands) => (name, operands) switch
    {
        ("halt", []) => Write("syscall r0 0", "to end a program, "),
        ("nop", []) => Write("addi r0 0"),
        ("ret", []) or ("jr" or "jmp", ["ra" or "$ra"]) => Write("ret 0"),
        ("syscall", [var code]) when IsNumber(code) => Write($"syscall r0 {code}", "name a register first: "),
        ("call" or "calli", [.., var f]) when IsDirectCall(operands) =>
            Write($"calli {f}", after: _dialect.HasFrames ? ", with 'prc 0' before the arguments" : ""),
        ("call" or "jalr", [var a]) => Write($"call {R(a)} {R(a)} 0"),
        ("jr" or "jmp", [var a]) when name == "jr" || IsNumberedRegister(a) => Write($"mov r15 {R(a)} 0"),
        (['j', ..], [var label]) when Syntax.InstructionNamed(name) is not null => Write($"{name} {label}"),
        (['b', .. var test], [var a, .. { Length: < 2 } b, var label]) when ForeignNames.JumpFor(test) is { } jump =>
            Write(
                $"{Operate("cmp", a, b is [var other] ? other : "0")}\n{jump} {label}",
                after: jump is "jeq" or "jne" || test.EndsWith('u') ? "" : ", but mind that comparisons are unsigned"),
        ("push", [var value]) when IsNumber(value) => Write($"lc r0 {value}\npush r0 0"),
        ("inc" or "dec", [var a]) => Write($"{(name == "inc" ? "addi" : "subi")} {R(a)} 1"),
        ("neg", [var a]) => Write($"not {R(a)} 0\naddi {R(a)} 1"),
        ("la", [var a, var b]) => Write(Access("la", a, b)),
        ("load" or "loadr", [var a, var b]) when name == "load" || IsMemory(b) => Write(Access("load", a, b)),
        ("store" or "storer", [var a, var b]) when name == "store" || IsMemory(b) => Write(Access("store", a, b)),
        ("mov", [var a, var b]) when IsMemory(a) => IsRegister(b) ? Write(Access("store", b, a)) : null,
        ("mov", [var a, var b]) when IsMemory(b) => Write(Access("load", a, b)),
        ("mov", [var a, var b]) when !IsRegister(b) && !IsNumber(b) && b[0] != '\'' =>
            Write($"la {R(a)} {b}", "for a label's address, ", ", and for its value use 'load'"),
        ("mov" or "cmp", [var a, var b]) => Write(Operate(name, a, b)),
        ("add" or "sub" or "mul" or "div" or "and" or "or" or "xor" or "shl" or "shr", [var a, .. var b, var c])
            when b.Length < 2 && (IsRegister(c) || IsNumber(c)) => Calculate(name, a, b is [var left] ? left : a, c),
        _ => null,
    };

    /// <summary><c>a = b op c</c>, on a machine whose first operand is also the receiver.</summary>
    private Hint? Calculate(string name, string a, string b, string c)
    {
        string after = name switch
        {
            "mul" => "; the next register gets the high half",
            "div" => "; the next register is the dividend's high half, and gets the remainder",
            _ => "",
        };
        return !IsRegister(b) ? null
            : a == b ? Write(Operate(name, a, c), after: after)
            : a != c ? Write($"{Operate("mov", a, b)}\n{Operate(name, a, c)}", after: after)
            : name is "sub" or "div" or "shl" or "shr" ? "the first register is both the left operand and the result"
            : Write(Operate(name, a, b), after: after);
    }

    private string Operate(string name, string a, string b) =>
        (b is "zero" or "$zero" ? "0" : b) is var value && IsNumber(value)
            ? $"{(name == "mov" ? "lc" : name + "i")} {R(a)} {value}"
            : $"{name} {R(a)} {R(b)} 0";

    private string Access(string name, string register, string place)
    {
        Match memory = Memory().Match(place);
        string from = memory.Success ? memory.Groups["base"].Value : place;
        string offset = string.Concat(memory.Groups["offset"].Value.Where(c => c is not (' ' or '+')));
        return memory.Success && IsRegister(from)
            ? $"{(name == "la" ? "mov" : name + "r")} {R(register)} {R(from)} {(offset.Length == 0 ? "0" : offset)}"
            : $"{name} {R(register)} {from}{(offset.Length == 0 ? "" : memory.Groups["offset"].Value)}";
    }

    private static bool IsDirectCall(string[] operands) => !IsNumberedRegister(operands[^1])
        && (operands is [_] or ["ra" or "$ra", _] || (operands is [var link, _] && IsNumberedRegister(link)));

    // A label may well be called 'a1', so where one can stand only Karma's own names count as registers.
    private static bool IsNumberedRegister(string operand) => Syntax.RegisterNamed(operand) >= 0;

    /// <summary>A register as Karma names it. Those of other machines are numbered as they come.</summary>
    private string R(string register)
    {
        if (IsNumberedRegister(register))
        {
            return register;
        }

        if (register.TrimStart('$', '%') is "sp" or "esp" or "rsp")
        {
            return $"r{KarmaMachine.StackPointer}";
        }

        if (!_foreignRegisters.Contains(register))
        {
            _foreignRegisters.Add(register);
        }

        return $"r{_foreignRegisters.IndexOf(register)}";
    }

    // Several lines, or registers of our choosing, are advice and no edit to make blindly.
    private Hint Write(string lines, string before = "", string after = "")
    {
        string quoted = lines.Replace("\n", "' and then '", StringComparison.Ordinal);
        return _foreignRegisters.Count > 0 ? new($"the registers are r0 to r15; for example, write '{quoted}'{after}")
            : lines.Contains('\n', StringComparison.Ordinal) ? new($"{before}write '{quoted}'{after}")
            : Hint.Write(_code, lines, before, after);
    }

    [GeneratedRegex(@"\[[^\]]*\]|[^\s,]+")]
    private static partial Regex Operand();

    [GeneratedRegex(@"^(\[ *(?<base>\w+) *(?<offset>[-+] *\w+)? *\]|(?<offset>-?\w+)?\((?<base>[$%]?\w+)\))$")]
    private static partial Regex Memory();

    [GeneratedRegex(@"^([$%]\w+|[er]?([a-d]x|[sd]i|[sb]p)|[a-d][lh]|[astx]\d\d?|ra|zero)$", RegexOptions.IgnoreCase)]
    private static partial Regex ForeignRegister();
}
