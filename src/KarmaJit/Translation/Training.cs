using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation;

/// <summary>What running a program has taught about how to compile it.</summary>
internal sealed class Training
{
    /// <summary>Null if the machine's interpreter keeps none.</summary>
    public ExecutionProfile? Profile { get; set; }

    /// <summary>The entries of the regions that were compiled, and whether each ended up cautious.</summary>
    public SortedDictionary<uint, bool> Regions { get; } = [];

    public SortedSet<uint> FailedGuesses { get; } = [];

    /// <summary>The cells among the code that were written.</summary>
    public SortedSet<uint> PatchedCells { get; } = [];
}
