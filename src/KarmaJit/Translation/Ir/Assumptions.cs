namespace KarmaJit.Translation.Ir;

/// <summary>
/// A variable that is expected to lie at a fixed distance from the stack pointer at a region's entry.
/// </summary>
internal sealed record FrameOffset(int Variable, int Distance);

/// <summary>What passes may guess about a region, and what they learn that its lifting has to know.</summary>
internal sealed class Assumptions
{
    /// <summary>Whether to add no guard that could fail where the guest itself would not.</summary>
    public bool IsCautious { get; init; }

    /// <summary>The variable that points at the stack, or -1.</summary>
    public int StackPointer { get; init; } = -1;

    /// <summary>The address that the stack is expected to stay above and all other data below, or 0.</summary>
    public uint StackFloor { get; init; }

    public FrameOffset[] Frame { get; init; } = [];

    /// <summary>Instructions that are known to address the stack, though the front end did not say so.</summary>
    public HashSet<int> StackSites { get; } = [];

    /// <summary>The cells that the graph has built in.</summary>
    public HashSet<int> BakedCells { get; set; } = [];

    /// <summary>The cells among the code that the graph writes at constant addresses.</summary>
    public HashSet<int> PatchedCells { get; set; } = [];

    /// <summary>Whether a pass has found that the graph rests on a wrong guess, and has to be lifted again.</summary>
    public bool AreRefuted { get; set; }
}
