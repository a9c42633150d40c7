namespace KarmaJit.Translation.Planning;

/// <summary>
/// What a region holds. Weights are those of <see cref="Flow.Weight"/>: what is left of the code once it has been
/// folded, which for a simple compiler's is a small part of its size.
/// </summary>
internal static class Policy
{
    /// <summary>
    /// A call between regions costs more than a function of this weight does, so it is always inlined.
    /// </summary>
    public const int TinyWeight = 16;

    /// <summary>
    /// The heaviest function that is inlined where it is called often, and that where it is in a loop.
    /// </summary>
    public const int MaxInlined = 40;

    public const int MaxInlinedInLoop = 200;

    /// <summary>A function's own loops outweigh a call, and get better registers in a method of their own.</summary>
    public const int MaxInlinedWithLoops = 80;

    /// <summary>
    /// Copies may fill a region up to this weight, or add a quarter to one that is heavier by itself.
    /// </summary>
    public const int MaxWeightWithCopies = 440;

    /// <summary>What a copy of a function that is not tiny adds to that at least.</summary>
    public const int MinWeightOfCopy = 8;

    /// <summary>Functions that call each other in a cycle share a region if together they weigh no more.</summary>
    public const int MaxCycleWeight = 200;

    /// <summary>
    /// However light they are, copies may make a region only so many times the size that is allowed without.
    /// </summary>
    public const int MaxSizeWithCopies = 3;

    /// <summary>A computed call with more targets than this is not inlined.</summary>
    public const int MaxInlinedTargets = 12;

    /// <summary>Nor is a function that has a jump with more targets than this.</summary>
    public const int MaxCasesInCopy = 64;

    /// <summary>A call is frequent if it was made once in so many arrivals at the region's entry.</summary>
    public const int MaxArrivalsPerCall = 4;

    /// <summary>Counts stop growing where code gets compiled, so this many calls are frequent in any case.</summary>
    public const int ManyCalls = 200;

    /// <summary>Code that has to be cut in any case is cut into pieces of this size, which compile quickly.</summary>
    public const int MaxPiece = 1024;

    /// <summary>RyuJIT's time grows faster than the loops, so in a piece each counts as so many instructions.</summary>
    public const int CostOfLoop = 16;

    /// <summary>A slab of the floor is compiled and retired as a whole, and a jump to another costs a call.</summary>
    public const int MaxSlabSize = 192;

    /// <summary>
    /// In a larger compiled program there is no telling what is hot, and calls are inlined sparingly.
    /// </summary>
    public const int MaxSmallProgram = 16_000;

    /// <summary>
    /// A block that more regions than this hold is not copied on the way to a join, or many ways into straight code
    /// would each copy the rest of it.
    /// </summary>
    public const int MaxHolders = 4;

    public const int MaxAlwaysCopied = 24;

    public const int IlBytesPerInstruction = 16;

    /// <summary>
    /// Outermost loops are planned last and matter most, so they may pass the limits on all regions by this factor.
    /// </summary>
    public const double MaxSpentWithLoops = 1.5;

    /// <summary>
    /// What a compiled program may spend on copies: all that a small one can use, and a share of a large one.
    /// </summary>
    public static long AllowanceOfCopies(uint codeSize) => 24_000 + (codeSize / 10);

    /// <summary>
    /// The IL of all regions together, half as much again as real programs need. Whatever is left has the floor.
    /// </summary>
    public static long MaxBytesOfRegions(uint codeSize) => 700_000 + (28L * codeSize);

    /// <summary>
    /// The work of all regions together, discarded attempts included: a quarter more than real programs need at most.
    /// </summary>
    public static long MaxWorkOfRegions(uint codeSize) => Math.Max(23_000_000, 1000L * codeSize);

    /// <summary>
    /// A block's share of the allowance, which comes to one for each instruction of an optimising compiler's.
    /// </summary>
    public static int CostOf(GuestBlock block) => block.Weight + ((block.Size + 2) / 3);
}
