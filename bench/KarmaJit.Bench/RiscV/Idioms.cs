namespace KarmaJit.Bench.RiscV;

/// <summary>
/// The pieces from which the lowering is made. A register is its name in Karma, or null for RISC-V's zero. A jump's
/// target is <c>+N</c> for N lines on, or <c>@N</c> for the RISC-V address N.
/// </summary>
internal static class Idioms
{
    /// <summary>Scratch registers. The first two are a pair.</summary>
    public const string A = "r9", B = "r10", C = "r11";

    /// <summary>C's stack pointer, which counts cells. Calls use Karma's own stack, on r14.</summary>
    public const string Stack = "r12";

    private const int ImmediateBits = 20;

    public static string[] If(bool condition, params string[] lines) => condition ? lines : [];

    public static string[] Constant(string d, int value) =>
        value is >= -1 << (ImmediateBits - 1) and < 1 << (ImmediateBits - 1)
            ? [$"lc {d} {value}"]
            : [$"lc {d} {value >> 13}", $"shli {d} 13", .. If((value & 0x1fff) != 0, $"ori {d} {value & 0x1fff}")];

    public static string[] Copy(string d, string? s, int offset = 0) =>
        If(d != s || offset != 0, s is null ? $"lc {d} {offset}" : $"mov {d} {s} {offset}");

    /// <summary>Flips the sign bit, after which the unsigned order is the signed one.</summary>
    public static string[] Biased(string d, string? s) =>
        [$"lc {d} 1", $"shli {d} 31", .. If(s is not null, $"xor {d} {s} 0")];

    /// <summary>Leaves the flags equal unless the register is negative.</summary>
    public static string[] TestSign(string register) => [$"shri {register} 31", $"cmpi {register} 0"];

    public static string[] Compare(string? a, string? b, bool signed) =>
        signed ? [.. Biased(A, a), .. Biased(B, b), $"cmp {A} {B} 0"]
        : b is null ? Compare(a, 0, signed)
        : [.. If(a is null, $"lc {A} 0"), $"cmp {a ?? A} {b} 0"];

    public static string[] Compare(string? a, int number, bool signed) => signed
        ? [.. Biased(A, a), .. Constant(B, number ^ int.MinValue), $"cmp {A} {B} 0"]
        : [.. If(a is null, $"lc {A} 0"), $"cmpi {a ?? A} {number}"];
}
