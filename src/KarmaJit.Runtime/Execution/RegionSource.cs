namespace KarmaJit.Runtime.Execution;

/// <summary>Where one run gets its compiled code: from the JIT, or from the methods of a compiled program.</summary>
internal abstract class RegionSource
{
    /// <summary>How often the interpreter arrives at an address before <see cref="Find"/> is asked about it.</summary>
    public abstract int Threshold { get; }

    /// <summary>
    /// Whether it has code for every address, with entries <see cref="Region.EntrySpacing"/> apart at most.
    /// </summary>
    public virtual bool HasFloor => false;

    /// <summary>The region for the machine's current address, or null if there is none yet.</summary>
    /// <param name="machine">The machine, whose state is saved.</param>
    /// <param name="retryAfter">If there is no region, after how many arrivals to ask again.</param>
    public abstract Region? Find(Machine machine, out int retryAfter);

    /// <summary>
    /// Hears that a region was left early, and returns a better one for its entry if there is one now.
    /// </summary>
    /// <param name="machine">The machine, at the address to which the region has left.</param>
    /// <param name="entry">The region's.</param>
    /// <param name="hasMissed">Whether a guard failed. If not, it has come to code that it does not hold.</param>
    public virtual Region? AfterSideExit(Machine machine, uint entry, bool hasMissed) => null;

    /// <summary>
    /// A region that an earlier <see cref="Find"/> set going and that has become ready since, if there is one.
    /// </summary>
    public virtual Region? Collect() => null;
}
