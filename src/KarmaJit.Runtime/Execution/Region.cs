namespace KarmaJit.Runtime.Execution;

/// <summary>
/// A compiled region. It returns the next guest address, with the flags of <see cref="RegionExit"/> above it.
/// </summary>
/// <param name="machine">The machine, with its state saved.</param>
/// <param name="memory">Its memory.</param>
/// <param name="address">
/// The address that is entered. Only the floor and the stand-in for a missing region need it.
/// </param>
internal unsafe delegate long RegionCode(Machine machine, byte* memory, uint address);

/// <summary>The flags in a region's result.</summary>
internal static class RegionExit
{
    /// <summary>The interpreter must execute the next instruction.</summary>
    public const long Interpret = 1L << 32;

    /// <summary>A check failed, which a more cautious translation might avoid.</summary>
    public const long Missed = 1L << 33;

    /// <summary>Every region on the host's stack must return at once. The guest's state is already saved.</summary>
    public const long Unwind = 1L << 34;

    /// <summary>The address is not in the result, but in <see cref="Machine.Pc"/>.</summary>
    public const long AtSavedPc = 1L << 35;

    /// <summary>The region has left out the code that comes next, which had not run when it was compiled.</summary>
    public const long Cold = 1L << 36;

    /// <summary>
    /// With <see cref="Missed"/> or <see cref="Cold"/>, the bits from here up say which region it was.
    /// </summary>
    public const int EntryShift = 37;

    /// <summary>Stands there for any slab of the floor.</summary>
    public const uint Floor = (1 << (63 - EntryShift)) - 1;
}

/// <summary>Guest code translated to one method with one entry, and what the translation took for granted.</summary>
/// <param name="entry">The guest address at which it starts.</param>
/// <param name="code">The method.</param>
/// <param name="bakedCells">The cells whose values the method has built in.</param>
/// <param name="bakedValues">Those values.</param>
/// <param name="patchedCells">
/// The cells among the code that it writes without a check, which no region may bake.
/// </param>
internal class Region(uint entry, RegionCode code, uint[] bakedCells, uint[] bakedValues, uint[] patchedCells)
{
    /// <summary>The floor can be entered at least at each multiple of this.</summary>
    public const uint EntrySpacing = 16;

    public uint Entry { get; } = entry;

    /// <summary>For a slab of a compiled program's floor, the addresses at which it is entered.</summary>
    public uint[]? FloorEntries { get; init; }

    public RegionCode Code { get; } = code;

    public uint[] BakedCells { get; } = bakedCells;

    public uint[] BakedValues { get; } = bakedValues;

    public uint[] PatchedCells { get; } = patchedCells;

    public bool Bakes(uint cell) => Array.BinarySearch(BakedCells, cell) >= 0;
}
