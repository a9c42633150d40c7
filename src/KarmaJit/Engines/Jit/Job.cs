using KarmaJit.Runtime.Execution;

namespace KarmaJit.Engines.Jit;

/// <summary>A region to compile.</summary>
/// <param name="Entry">Where it starts.</param>
internal sealed record Job(uint Entry)
{
    /// <summary>How many earlier regions at the entry have been found wanting.</summary>
    public int Version { get; init; }

    /// <summary>The addresses at which nothing is to be guessed.</summary>
    public uint[] FailedGuesses { get; init; } = [];

    /// <summary>Whether nothing is to be guessed anywhere.</summary>
    public bool IsCautious { get; init; }

    /// <summary>The address that the region has to hold, to be worth compiling.</summary>
    public uint Wanted { get; init; } = Entry;
}

/// <summary>A region that knows how it came to be.</summary>
internal sealed class JitRegion(Job job, RegionCode code, uint[] bakedCells, uint[] bakedValues, uint[] patchedCells)
    : Region(job.Entry, code, bakedCells, bakedValues, patchedCells)
{
    public Job Job => job;

    /// <summary>What keeping it costs, in bytes of IL.</summary>
    public int Cost { get; init; }

    /// <summary>When a <see cref="RegionStore"/> last handed it out, by the store's own count.</summary>
    public long LastUse { get; set; }
}
