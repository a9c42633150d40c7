namespace KarmaJit.Translation.Ir;

/// <summary>What may be guessed about a region, and what the passes learn that its lifting has to know.</summary>
internal sealed class Assumptions
{
    /// <summary>Whether to add no guard that could fail where the guest itself would not.</summary>
    public bool IsCautious { get; init; }

    /// <summary>The addresses at which guards have kept handing over to the interpreter.</summary>
    public uint[] FailedGuesses { get; init; } = [];

    /// <summary>The cells that the graph has built in.</summary>
    public HashSet<int> BakedCells { get; set; } = [];

    /// <summary>The cells among the code that the graph writes at constant addresses.</summary>
    public HashSet<int> PatchedCells { get; set; } = [];

    /// <summary>Whether a pass has found that the graph rests on a wrong guess, and has to be lifted again.</summary>
    public bool AreRefuted { get; set; }

    /// <summary>A guess is known by the address at which the interpreter takes over when it fails.</summary>
    public bool MayGuessAt(uint address) => !IsCautious && !HasFailedAt(address);

    public bool MayGuessAt(Snapshot exit) => !IsCautious && !HasFailedAt(exit);

    public bool HasFailedAt(Snapshot exit) => exit.Pc.IsConst && HasFailedAt((uint)exit.Pc.Value);

    public bool HasFailedAt(uint address) => Array.IndexOf(FailedGuesses, address) >= 0;
}
