namespace KarmaJit.Runtime.Programs;

/// <summary>Files of symbols hold these names.</summary>
internal enum DatumKind
{
    /// <summary>An integer in each cell.</summary>
    Integers,

    /// <summary>An integer in each pair of cells.</summary>
    WideIntegers,
    Doubles,
    Characters,

    /// <summary>A byte of UTF-8 in each cell, and a zero after them.</summary>
    Text,

    /// <summary>Cells of no declared type.</summary>
    Words,

    /// <summary>Cells that start as zero, and that the image does not hold.</summary>
    Reserved,
}

/// <summary>The data that a label names.</summary>
internal sealed record Datum(string Name, uint Address, int Cells, DatumKind Kind)
{
    public int CellsPerValue => Kind is DatumKind.WideIntegers or DatumKind.Doubles ? 2 : 1;
}
