namespace KarmaJit.Runtime.Execution;

/// <summary>A compiled region. It returns the next guest address, with the flags of <see cref="RegionExit"/> above it.</summary>
internal unsafe delegate long RegionCode(Machine machine, byte* memory);

/// <summary>The flags in a region's result.</summary>
internal static class RegionExit
{
    /// <summary>The interpreter must execute the next instruction.</summary>
    public const long Interpret = 1L << 32;

    /// <summary>A check failed, which a more cautious translation might avoid.</summary>
    public const long Missed = 1L << 33;

    /// <summary>Every region on the host's stack must return at once. The guest's state is already saved.</summary>
    public const long Unwind = 1L << 34;
}

/// <summary>Guest code translated to one method with one entry, and what the translation took for granted.</summary>
/// <param name="entry">The guest address at which it starts.</param>
/// <param name="code">The method.</param>
/// <param name="bakedCells">The cells whose values the method has built in.</param>
/// <param name="bakedValues">Those values.</param>
/// <param name="patchedCells">The cells among the code that it writes without a check, which no region may bake.</param>
internal sealed class Region(uint entry, RegionCode code, uint[] bakedCells, uint[] bakedValues, uint[] patchedCells)
{
    public uint Entry { get; } = entry;

    public RegionCode Code { get; } = code;

    public uint[] BakedCells { get; } = bakedCells;

    public uint[] BakedValues { get; } = bakedValues;

    public uint[] PatchedCells { get; } = patchedCells;
}
