using KarmaJit.Runtime.Execution;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// What the engines that compile have in common: they watch how one run's regions fare. A region that keeps failing a
/// guard is compiled again without that guess, and one that keeps leaving for code that it lacks, with that code. It
/// stays in use until then.
/// </summary>
internal abstract class JitSource : RegionSource
{
    private readonly Dictionary<int, Record> _records = [];

    // Made late, since even an empty array of these has a method to compile, which the shortest run would feel.
    private uint[] FailedGuesses { get => field ??= []; set; }

    /// <summary>The failed guards after which a region first gives up a guess.</summary>
    protected virtual int Patience => Tiering.MissesPerGuess;

    public sealed override Region? Find(Machine machine, out int retryAfter) =>
        Track(Find(machine, JobAt(machine.Pc), out retryAfter));

    public sealed override Region? Collect() => Track(TakeFinished());

    public sealed override Region? AfterSideExit(Machine machine, uint entry, bool hasMissed)
    {
        if (!_records.TryGetValue((int)entry, out Record? record) || record.Wish.Version > record.InUse.Version)
        {
            return null;
        }

        if (hasMissed ? ++record.Misses < record.MaxMisses : ++record.ColdExits < record.MaxColdExits)
        {
            return null;
        }

        bool isCautious = record.InUse.IsCautious;
        if (hasMissed)
        {
            // The guard that fails last is most likely the one that fails most.
            bool wasGivenUp = Array.IndexOf(record.InUse.FailedGuesses, machine.Pc) >= 0;
            isCautious |= wasGivenUp || ++record.FailedGuesses > Tiering.MaxFailedGuesses;
            record.MaxMisses *= 2;
            NoteFailed(machine.Pc);
        }
        else
        {
            record.MaxColdExits *= 2;
        }

        record.Wish = new Job(entry) { Version = record.InUse.Version + 1, IsCautious = isCautious };
        return Track(Revise(machine, JobAt(entry)));
    }

    /// <summary>What to compile for an address, given all that this run has seen.</summary>
    protected Job JobAt(uint entry) =>
        (_records.TryGetValue((int)entry, out Record? record) ? record.Wish : new Job(entry)) with
        {
            FailedGuesses = FailedGuesses,
        };

    /// <summary>The region for an address that has none, or null if there is none yet.</summary>
    protected abstract JitRegion? Find(Machine machine, Job job, out int retryAfter);

    /// <summary>A better region than the one in use, or null if there is none yet.</summary>
    protected abstract JitRegion? Revise(Machine machine, Job job);

    /// <summary>A region that was set going earlier and has become ready, if there is one.</summary>
    protected virtual JitRegion? TakeFinished() => null;

    private void NoteFailed(uint address)
    {
        if (Array.IndexOf(FailedGuesses, address) < 0)
        {
            FailedGuesses = [.. FailedGuesses, address];
        }
    }

    private JitRegion? Track(JitRegion? region)
    {
        if (region is null)
        {
            return null;
        }

        if (!_records.TryGetValue((int)region.Entry, out Record? record))
        {
            _records[(int)region.Entry] = record = new Record
            {
                MaxMisses = Patience,
                MaxColdExits = Patience * Tiering.ColdExitsPerMiss,
            };
        }

        record.InUse = region.Job;
        record.Wish = region.Job with { Wanted = region.Entry };
        record.Misses = 0;
        record.ColdExits = 0;
        return region;
    }

    /// <summary>How the regions at one entry have fared.</summary>
    private sealed class Record
    {
        public Job InUse { get; set; } = null!;

        public Job Wish { get; set; } = null!;

        public long Misses { get; set; }

        public long MaxMisses { get; set; }

        public long ColdExits { get; set; }

        public long MaxColdExits { get; set; }

        public int FailedGuesses { get; set; }
    }
}
