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
