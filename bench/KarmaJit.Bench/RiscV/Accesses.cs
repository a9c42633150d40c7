using static KarmaJit.Bench.RiscV.Idioms;

namespace KarmaJit.Bench.RiscV;

/// <summary>Lowers loads and stores. Byte N is in cell N / 4, and Karma moves whole cells only.</summary>
internal static class Accesses
{
    private const int WholeWord = 2;

    public static string[] Load(Instruction i, string d, string? pointer)
    {
        (string[] find, string cell) = Cell(i, pointer);
        int sign = (Mask(i) + 1) / 2;
        return i.Funct3 == WholeWord
            ? [.. find, $"loadr {d} {cell}"]
            :
            [
                .. find, .. BitOffset(i, pointer), $"loadr {d} {cell}", $"shr {d} {B} 0", $"andi {d} {Mask(i)}",
                .. If(i.Funct3 < WholeWord, $"xori {d} {sign}", $"subi {d} {sign}"),
            ];
    }

    public static string[] Store(Instruction i, string? pointer, string? value)
    {
        (string[] find, string cell) = Cell(i, pointer);
        return i.Funct3 == WholeWord
            ? [.. find, .. If(value is null, $"lc {B} 0"), $"storer {value ?? B} {cell}"]
            :
            [
                .. find, .. BitOffset(i, pointer), $"loadr {C} {cell}", $"shr {C} {B} 0",
                .. If(value is not null, $"xor {C} {value} 0"), $"andi {C} {Mask(i)}", $"shl {C} {B} 0",
                $"loadr {B} {cell}", $"xor {B} {C} 0", $"storer {B} {cell}",
            ];
    }

    private static int Mask(Instruction i) => i.Funct3 % 2 == 0 ? 0xff : 0xffff;

    /// <summary>The lines that find an access's cell, and the register and modifier that then name it.</summary>
    private static (string[] Find, string Cell) Cell(Instruction i, string? pointer) =>
        i.Rs1 == X.Sp ? ([], $"{Stack} {i.Value >> 2}")
        : i.Funct3 == WholeWord && i.Value % 4 == 0 ? ([.. Copy(A, pointer), $"shri {A} 2"], $"{A} {i.Value >> 2}")
        : ([.. Copy(A, pointer, i.Value), $"shri {A} 2"], $"{A} 0");

    private static string[] BitOffset(Instruction i, string? pointer) =>
        i.Rs1 == X.Sp ? [$"lc {B} {(i.Value & 3) * 8}"] : [.. Copy(B, pointer, i.Value), $"andi {B} 3", $"shli {B} 3"];
}
