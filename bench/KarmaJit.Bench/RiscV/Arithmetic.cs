using static KarmaJit.Bench.RiscV.Idioms;

namespace KarmaJit.Bench.RiscV;

/// <summary>Lowers arithmetic. Karma has no signed comparison, shift, product or quotient.</summary>
internal static class Arithmetic
{
    private const int MultiplyExtension = 1;

    private enum Basic { Add, ShiftLeft, Less, LessUnsigned, Xor, ShiftRight, Or, And }

    private enum Extended { Mul, Mulh, Mulhsu, Mulhu, Div, Divu, Rem, Remu }

    public static string[] OnRegisters(Instruction i, string d, string? a, string? b)
    {
        string[] count = [.. Copy(B, b), $"andi {B} 31"];
        bool alternate = i.Funct7 != 0;
        return (Basic)i.Funct3 switch
        {
            _ when i.Funct7 == MultiplyExtension => b is null ? [$"lc {d} 0"]
                : i.Funct3 < (int)Extended.Div ? Multiply((Extended)i.Funct3, d, a, b)
                : Divide((Extended)i.Funct3, d, a, b),
            Basic.Less => SetIfLess(d, Compare(a, b, signed: true)),
            Basic.LessUnsigned => SetIfLess(d, Compare(a, b, signed: false)),
            Basic.ShiftRight when alternate =>
            [
                .. count, .. Biased(A, a), $"shr {A} {B} 0",
                .. Biased(C, null), $"shr {C} {B} 0", $"sub {A} {C} 0", .. Copy(d, A),
            ],
            Basic.ShiftLeft or Basic.ShiftRight => [.. count, .. Copy(d, a), $"{Mnemonic(i)} {d} {B} 0"],
            _ => Binary(alternate ? "sub" : Mnemonic(i), d, a, b),
        };
    }

    public static string[] WithImmediate(Instruction i, string d, string? a) => (Basic)i.Funct3 switch
    {
        Basic.Add => d == a && i.Value != 0 ? [$"addi {d} {i.Value}"] : Copy(d, a, i.Value),
        Basic.Less => SetIfLess(d, Compare(a, i.Value, signed: true)),
        Basic.LessUnsigned => SetIfLess(d, Compare(a, i.Value, signed: false)),
        Basic.ShiftRight when i.Funct7 != 0 =>
        [
            .. Biased(A, a), $"shri {A} {i.Value & 31}",
            .. Constant(B, int.MinValue >>> i.Value), $"sub {A} {B} 0", .. Copy(d, A),
        ],
        _ => [.. Copy(d, a), $"{Mnemonic(i)}i {d} {i.Value}"],
    };

    private static string Mnemonic(Instruction i) => (Basic)i.Funct3 switch
    {
        Basic.Add => "add",
        Basic.ShiftLeft => "shl",
        Basic.ShiftRight => "shr",
        Basic.Xor => "xor",
        Basic.Or => "or",
        _ => "and",
    };

    private static string[] SetIfLess(string d, string[] comparison) =>
        [.. comparison, $"lc {d} 1", "jl +2", $"lc {d} 0"];

    private static string[] Binary(string name, string d, string? a, string? b) =>
        b is null ? (name == "and" ? [$"lc {d} 0"] : Copy(d, a))
        : d != b || a == b ? [.. Copy(d, a), $"{name} {d} {b} 0"]
        : name != "sub" && a is not null ? [$"{name} {d} {a} 0"]
        : [.. Copy(A, a), $"{name} {A} {b} 0", .. Copy(d, A)];

    // Taking a negative factor as unsigned adds the other factor to the high word.
    private static string[] Multiply(Extended kind, string d, string? a, string b) =>
    [
        .. Copy(A, a), $"mul {A} {b} 0",
        .. If(a is not null && kind is Extended.Mulh or Extended.Mulhsu, SubtractIfNegative(a, b)),
        .. If(a is not null && kind is Extended.Mulh, SubtractIfNegative(b, a)),
        .. Copy(d, kind == Extended.Mul ? A : B),
    ];

    private static string[] SubtractIfNegative(string? factor, string? other) =>
        [.. Copy(C, factor), .. TestSign(C), "jeq +2", $"sub {B} {other} 0"];

    private static string[] Divide(Extended kind, string d, string? a, string b)
    {
        string result = kind is Extended.Div or Extended.Divu ? A : B;
        return kind is Extended.Divu or Extended.Remu
            ? [.. Copy(A, a), $"lc {B} 0", $"div {A} {b} 0", .. Copy(d, result)]
            :
            [
                .. Magnitude(A, a), .. Magnitude(C, b), $"lc {B} 0", $"div {A} {C} 0",
                .. Copy(C, a), .. If(kind == Extended.Div, $"xor {C} {b} 0"), .. NegateIfNegative(result, C),
                .. Copy(d, result),
            ];
    }

    private static string[] Magnitude(string d, string? s) => [.. Copy(d, s), .. Copy(B, s), .. NegateIfNegative(d, B)];

    private static string[] NegateIfNegative(string d, string sign) =>
        [.. TestSign(sign), "jeq +3", $"not {d} 0", $"addi {d} 1"];
}
