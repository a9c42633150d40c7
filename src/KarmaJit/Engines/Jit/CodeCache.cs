using System.Diagnostics;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation;
using KarmaJit.Translation.Emitting;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Engines.Jit;

/// <summary>What the JIT has done for a program, over all its runs.</summary>
/// <param name="Regions">The methods compiled.</param>
/// <param name="Instructions">The guest instructions in them, counting each copy.</param>
/// <param name="IlBytes">Their IL.</param>
/// <param name="Time">The time spent on all threads, RyuJIT's included.</param>
/// <param name="Stages">The same by stage.</param>
internal sealed record JitStatistics(int Regions, int Instructions, int IlBytes, TimeSpan Time, StageTimes Stages)
{
    /// <summary>What the regions took in units of the work budget.</summary>
    public long Work { get; init; }

    /// <summary>For each region that could not be compiled, where it is and why.</summary>
    public string[] Failures { get; init; } = [];
}

/// <summary>One program's compiled regions, shared by all the machines that run it.</summary>
internal sealed class CodeCache(Func<FrontEnd> createFrontEnd, bool metered, TranslationOptions options)
{
    private readonly RegionStore _regions = new();
    private readonly List<int> _failed = [];
    private FrontEnd? _front;
    private volatile Overflow? _lastOverflow;

    /// <summary>Whoever compiles while its guest waits holds this, so that no region is compiled twice.</summary>
    public Lock Compiling { get; } = new();

    public JitStatistics Statistics { get; private set; } = new(0, 0, 0, TimeSpan.Zero, new StageTimes());

    /// <summary>How many regions it holds now.</summary>
    public int Count => _regions.Count;

    public FrontEnd Front => _front ??= createFrontEnd();

    /// <summary>
    /// The newest region at an address that suits a machine. Machines differ where they have patched code.
    /// </summary>
    public JitRegion? Find(Machine machine, Job job) => Find(job, machine.Code.Fits);

    /// <summary>The same for a machine on another thread.</summary>
    public JitRegion? Find(LiveMachine machine, Job job) => Find(job, region => Fits(region, machine.View()));

    /// <summary>
    /// Compiles a region. Null if it would not hold the wanted address, or if it cannot be compiled, in which case its
    /// code is left to the interpreter for good.
    /// </summary>
    public JitRegion? Compile(LiveMachine machine, Job job)
    {
        int key = (int)job.Entry;
        lock (_regions)
        {
            if (_failed.Contains(key))
            {
                return null;
            }
        }

        try
        {
            return Translate(machine, job);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
        catch (Exception failure) when (options.Tolerates(failure))
        {
            lock (_regions)
            {
                _failed.Add(key);
                Statistics =
                    Statistics with { Failures = [.. Statistics.Failures, $"0x{job.Entry:x5}: {failure.Message}"] };
                return null;
            }
        }
    }

    /// <summary>The region of the first job that gives one.</summary>
    public JitRegion? CompileFirst(LiveMachine machine, List<Job> jobs)
    {
        JitRegion? region = null;
        jobs.ForEach(job => region ??= Compile(machine, job));
        return region;
    }

    private static bool Fits(JitRegion region, CodeView code)
    {
        for (int i = 0; i < region.BakedCells.Length; i++)
        {
            if (!code.CanBake(region.BakedCells[i]) || code[region.BakedCells[i]] != region.BakedValues[i])
            {
                return false;
            }
        }

        return true;
    }

    private JitRegion? Find(Job job, Predicate<JitRegion> suits)
    {
        lock (_regions)
        {
            return _regions.Find(job.Entry, region => region.Job.Version >= job.Version && suits(region));
        }
    }

    /// <summary>
    /// The outermost loop around a hot address that has gone round often and has no region. It would soon need one, and
    /// that would hold the inner loops again.
    /// </summary>
    private Job? OuterLoopFor(Job job, Translator translator, ExecutionProfile? profile)
    {
        if (profile is null || job.Version > 0 || job.Wanted != job.Entry)
        {
            return null;
        }

        GuestLoop? outer = translator.LoopsAround(job.Entry).Find(loop =>
            loop.Size <= options.MaxRegionSize && profile.ArrivalsAt(loop.Header.Start) >= Tiering.MinCalls
            && !HasRegionAt(loop.Header.Start));
        return outer is null || outer.Header.Start == job.Entry ? null : job with { Entry = outer.Header.Start };
    }

    private bool HasRegionAt(uint entry) => Find(new Job(entry), _ => true) is not null;

    private TranslatedRegion TranslateToFit(
        Translator translator, Request request, RegionPlan plan, Predicate<GuestBlock> admits)
    {
        if (_lastOverflow is { } overflow && overflow.IsRepeatedBy(plan))
        {
            request.MaxSize = overflow.MaxSize;
            return translator.Translate(request, plan: null, admits);
        }

        TranslatedRegion translated = translator.Translate(request, plan, admits);
        if (request.MaxSize < plan.Size)
        {
            _lastOverflow = new Overflow(plan, request.MaxSize);
        }

        return translated;
    }

    private JitRegion? Translate(LiveMachine machine, Job job)
    {
        long start = Stopwatch.GetTimestamp();
        CodeView code = machine.View();

        // An earlier run may have compiled it for the same reason, at an entry that is not hot by itself.
        if (job.Wanted != job.Entry && Find(job, region => region.Bakes(job.Wanted) && Fits(region, code)) is { } known)
        {
            return known;
        }

        var translator = new Translator(Front, code, metered, options with { Times = Statistics.Stages });
        if (OuterLoopFor(job, translator, code.Profile) is { } outer && Compile(machine, outer) is { } wider)
        {
            return wider;
        }

        var request = new Request(job.Entry, job.IsCautious, job.FailedGuesses)
        {
            IsAbandoned = () => machine.IsClosed,
        };
        RegionPlan plan = translator.Plan(request, Admits);
        if (job.Wanted != job.Entry && !plan.Holds(job.Wanted))
        {
            return null;
        }

        TranslatedRegion translated = TranslateToFit(translator, request, plan, Admits);
        uint[] values = new uint[translated.BakedCells.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = code[translated.BakedCells[i]];
        }

        var clock = new StageClock(Statistics.Stages);
        RegionCode method = DynamicMethodSink.Compile(translated.Il, translated.Name);
        clock.Lap("RyuJIT");
        var region = new JitRegion(job, method, translated.BakedCells, values, translated.PatchedCells)
        {
            Cost = translated.Il.Cost,
        };
        lock (_regions)
        {
            // A view that was closed on the way showed zeros, and its region is of no use to anyone.
            if (machine.IsOpen)
            {
                _regions.Add(region, Tiering.MaxCachedBytes(Front.Layout.CodeSize));
            }

            Statistics = Statistics with
            {
                Regions = Statistics.Regions + 1,
                Instructions = Statistics.Instructions + translated.Size,
                IlBytes = Statistics.IlBytes + translated.Il.Bytes,
                Work = Statistics.Work + request.Work,
                Time = Statistics.Time + Stopwatch.GetElapsedTime(start),
            };
        }

        return region;

        // A region in the middle of a function leaves for another's entry, unless that is in its own loop.
        bool Admits(GuestBlock block) => translator.BelongsTo(job.Entry, block) || !HasRegionAt(block.Start);
    }
}
