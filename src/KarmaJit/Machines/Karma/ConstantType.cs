using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma;

/// <summary>The word that precedes each constant's value.</summary>
internal enum ConstantType : uint
{
    UInt32,
    UInt64,
    Double,
    Char,
    String,
}

/// <summary>The kinds of data that have a type are in the order of the types.</summary>
internal static class ConstantTypes
{
    /// <param name="type">Null for raw words.</param>
    public static DatumKind KindOf(ConstantType? type) => type is { } known ? (DatumKind)known : DatumKind.Words;

    public static ConstantType TypeOf(DatumKind kind) => (ConstantType)kind;
}
