using KarmaJit.Translation.Emitting;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation;

/// <summary>The pipeline for one region: plan, lift, optimise, emit.</summary>
internal sealed class Translator(FrontEnd front, CodeView code, bool metered, TranslationOptions options)
{
    private EntryDecoder? _entries;

    /// <summary>Whether it will be asked for all of a program's regions.</summary>
    public bool SeesWholeProgram { get; init; }

    private EntryDecoder Entries => _entries ??= NewDecoder(options.MaxRegionSize);

    /// <summary>Translates a region, in as many attempts as it takes.</summary>
    public TranslatedRegion Translate(Request request, RegionPlan? plan = null, Predicate<GuestBlock>? admits = null)
    {
        while (true)
        {
            TranslatedRegion attempt = Attempt(request, plan ?? Plan(request, admits));
            if (Accept(attempt))
            {
                return attempt;
            }

            plan = null;
        }
    }

    /// <param name="request">The region.</param>
    /// <param name="admits">Says whether the region may hold a block of the entry's procedure.</param>
    /// <param name="inlining">Which of the functions that it calls it may hold copies of.</param>
    public RegionPlan Plan(Request request, Predicate<GuestBlock>? admits = null, Inlining inlining = Inlining.Full)
    {
        var clock = new StageClock(options.Times);
        int budget = Math.Min(request.Budget, options.MaxRegionSize);
        bool needsShortBlocks = budget < Math.Min(CallGraph.MaxBlockSize, options.MaxRegionSize);
        var planner = new RegionPlanner(
            needsShortBlocks ? NewDecoder(budget) : Entries,
            budget,
            options.Has(Pass.Inline) ? inlining : Inlining.None,
            options.Has(Pass.InvertLoops));
        RegionPlan plan = planner.Plan(request.Entry, request.Last, admits ?? (_ => true));
        clock.Lap("plan");
        return plan;
    }

    /// <summary>
    /// The result of a stage, or null if it throws. A compiled program interprets what has no region.
    /// </summary>
    public T? OrInterpret<T>(Func<T> stage)
        where T : class
    {
        try
        {
            return stage();
        }
        catch (Exception failure) when (!options.Verifies && failure is not OutOfMemoryException)
        {
            return null;
        }
    }

    public bool NeverReturnsFrom(Flow call) => Entries.Calls.NeverReturnsFrom(call);

    /// <summary>Lifts, optimises and emits a plan. Any number of threads may do this at once.</summary>
    public TranslatedRegion Attempt(Request request, RegionPlan plan)
    {
        var clock = new StageClock(options.Times);
        Assumptions assumptions = request.AssumptionsFor(front);
        Graph graph = RegionLifter.Lift(front, code, plan, assumptions, metered, options.Counters);
        Simplifier.RunIfNeeded(graph);
        After("lift", changed: true);
        options.AfterPass?.Invoke("inline", graph, plan.HasCopies);
        options.AfterPass?.Invoke("invert-loops", graph, plan.HasInvertedLoops);

        Optimizer.Run(graph, options.Passes, After);

        IlMethod? il = assumptions.AreRefuted ? null : RegionEmitter.Emit(graph);
        clock.Lap("emit");
        return new TranslatedRegion(request, plan, il, assumptions);

        void After(string stage, bool changed)
        {
            clock.Lap(stage);
            if (options.Verifies)
            {
                Verifier.Check(graph, stage);
            }

            options.AfterPass?.Invoke(stage, graph, changed);
        }
    }

    /// <summary>
    /// Learns from an attempt, and says whether it will do. If not, the next one for its request comes nearer.
    /// </summary>
    public bool Accept(TranslatedRegion attempt)
    {
        foreach (uint cell in attempt.PatchedCells)
        {
            if (!code.IsPatched(cell))
            {
                // What was decoded of the cell no longer holds.
                code.MarkPatched(cell);
                _entries = null;
            }
        }

        if (attempt.IsRefuted)
        {
            attempt.Request.NoteRefuted(attempt.Size);
            return false;
        }

        return attempt.Il.WillBeOptimized || !attempt.Request.TryShrink(attempt.Size, attempt.Il.Fullness);
    }

    private EntryDecoder NewDecoder(int regionSize) => new(new CallGraph(front, code, regionSize), SeesWholeProgram);
}
