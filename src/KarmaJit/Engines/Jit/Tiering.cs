namespace KarmaJit.Engines.Jit;

/// <summary>When code is compiled, and when it is compiled again.</summary>
internal static class Tiering
{
    /// <summary>Loading the compiler slows the interpreter even from another core, which a very short run would feel.</summary>
    public const int PatienceMilliseconds = 10;

    /// <summary>
    /// The arrivals at an address that make one report of heat. By then a loop has cost the interpreter some tens of
    /// microseconds, and is likely to go on.
    /// </summary>
    public const int ArrivalsPerReport = 1000;

    /// <summary>A function that has been called this often is likely to be called again.</summary>
    public const int MinCalls = 8;

    /// <summary>A second region in a function has to be earned: by one report for so many cells of the first.</summary>
    public const int CellsPerReport = 64;

    /// <summary>While much is waiting to be compiled, the guest's own core is better spent on that too.</summary>
    public const int MaxWorkers = 6;

    /// <summary>The failed guards after which a region gives up a guess. Each further one takes twice as many.</summary>
    public const int MissesPerGuess = 32;

    /// <summary>A region that has given up so many guesses gives up all the rest.</summary>
    public const int MaxFailedGuesses = 6;

    /// <summary>
    /// A region is compiled again with the code that it lacks after so many times as many exits to that. It is sooner
    /// than would give the code a region of its own, and each further time takes twice as many.
    /// </summary>
    public const int ColdExitsPerMiss = 8;

    /// <summary>A training run interprets about as much as a real one does while its regions are compiled.</summary>
    public static TrainingPace TrainingPace => new(ArrivalsPerReport, HeadStart: 5_000_000, StepsPerRegion: 200_000);

    /// <summary>
    /// What <c>--engine jit</c> may compile, in bytes of IL. Regions overlap, and patches retire them, so some programs
    /// would be compiled without end. More is earned by interpreting for about as long as it takes to compile.
    /// </summary>
    public static long EagerAllowance(uint codeSize, long interpreted) => 150_000 + (24L * codeSize) + (interpreted / 400);
}
