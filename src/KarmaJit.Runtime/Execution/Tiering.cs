namespace KarmaJit.Runtime.Execution;

/// <summary>
/// When code is compiled, and when it is compiled again: first for the JIT, then for compiled programs.
/// </summary>
internal static class Tiering
{
    /// <summary>
    /// Loading the compiler slows the interpreter even from another core, which a very short run would feel.
    /// </summary>
    public const int PatienceMilliseconds = 10;

    /// <summary>
    /// The arrivals at an address that make one report of heat. By then a loop has cost the interpreter some tens of
    /// microseconds, and is likely to go on.
    /// </summary>
    public const int ArrivalsPerReport = 1000;

    /// <summary>A function or a loop that has been entered this often is likely to be entered again.</summary>
    public const int MinCalls = 8;

    /// <summary>A second region in a function has to be earned: by one report for so many cells of the first.</summary>
    public const int CellsPerReport = 64;

    /// <summary>
    /// The threads that compile. They leave the guest a core, since most of what waits is only lukewarm.
    /// </summary>
    public const int MaxWorkers = 6;

    /// <summary>
    /// The failed guards after which a region gives up a guess. Each further one takes twice as many.
    /// </summary>
    public const int MissesPerGuess = 32;

    /// <summary>A region that has given up so many guesses gives up all the rest.</summary>
    public const int MaxFailedGuesses = 6;

    /// <summary>
    /// A region is compiled again with the code that it lacks after so many times as many exits to that. It is sooner
    /// than would give the code a region of its own, and each further time takes twice as many.
    /// </summary>
    public const int ColdExitsPerMiss = 8;

    /// <summary>What a training run interprets before its first region and between two, as a real run does.</summary>
    public const int TrainingHeadStart = 5_000_000;
    public const int TrainingStepsPerRegion = 200_000;

    /// <summary>
    /// A compiled program has RyuJIT compile so many instructions as it comes to them, at 10 µs each.
    /// </summary>
    public const int EagerInstructions = 2500;

    /// <summary>After that, a region is compiled on another thread once its entry has had so many arrivals.</summary>
    public const int Warm = 200;

    /// <summary>At so many the guest waits for it. A slab of the floor is compiled only then.</summary>
    public const int Hot = 2000;

    /// <summary>How far back from a hot place on the floor the regions that hold it are looked for.</summary>
    public const int MaxCellsAfterEntry = 3000;

    /// <summary>An address whose code cannot be had is asked about this seldom, in case its count is shared.</summary>
    public const int Cold = 100_000;

    /// <summary>
    /// A failed guard costs about 100 ns. A region that fails so many so quickly is left for the floor.
    /// </summary>
    public const int MissesPerLook = 256;
    public const int MicrosecondsPerLook = 250;

    /// <summary>
    /// Runs that patch different cells need different regions, without end. So a program keeps only so many for one
    /// address, which leaves room for a region's revisions.
    /// </summary>
    public const int MaxCachedPerEntry = 16;

    /// <summary>What it keeps in all, in bytes of IL: several times what covering its code takes.</summary>
    public static long MaxCachedBytes(uint codeSize) => 1_000_000 + (128L * codeSize);

    /// <summary>
    /// What <c>--engine jit</c> may compile, in bytes of IL. Regions overlap, and patches retire them, so some programs
    /// would be compiled without end. More is earned by interpreting for about as long as it takes to compile.
    /// </summary>
    public static long EagerAllowance(uint codeSize, long interpreted) =>
        150_000 + (26L * codeSize) + (interpreted / 400);
}
