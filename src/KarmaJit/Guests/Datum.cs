namespace KarmaJit.Guests;

internal enum DatumKind
{
    /// <summary>An integer in each cell.</summary>
    Integers,

    /// <summary>One integer in all the cells.</summary>
    WideInteger,
    Double,
    Character,

    /// <summary>A byte of UTF-8 in each cell, and a zero after them.</summary>
    Text,
}

/// <summary>The data that a label names.</summary>
internal sealed record Datum(string Name, uint Address, int Cells, DatumKind Kind);
