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
        int budget = Math.Min(request.MaxSize, options.MaxRegionSize);
        int maxSize = Math.Min(request.MaxSize, Policy.MaxSizeWithCopies * options.MaxRegionSize);
        bool needsShortBlocks = budget < Math.Min(CallGraph.MaxBlockSize, options.MaxRegionSize);
        EntryDecoder entries = needsShortBlocks ? NewDecoder(budget) : Entries;
        long workBefore = entries.Calls.Work;
        var planner = new RegionPlanner(
            entries,
            budget,
            maxSize,
            Uses(Optimizer.Inline, request) ? inlining : Inlining.None,
            Uses(Optimizer.InvertLoops, request));
        RegionPlan plan = planner.Plan(request.Entry, request.Last, admits ?? (_ => true));
        request.NotePlanning(entries.Calls.Work - workBefore);
        clock.Lap("plan");
        return plan;
    }

    /// <summary>
    /// Whether a block is part of the function or the loop that starts at an address. A region holds those even if
    /// other regions do too, and may leave any other block to them.
    /// </summary>
    public bool BelongsTo(uint entry, GuestBlock block) =>
        Entries.Calls.StartsFunction(entry) || block.Loops.Exists(loop => loop.Header.Start == entry);

    /// <summary>The loops that hold an address, outermost first.</summary>
    public List<GuestLoop> LoopsAround(uint address) => Entries.BlockAt(address, last: null).Loops;

    public bool NeverReturnsFrom(Flow call) => Entries.Calls.NeverReturnsFrom(call);

    /// <summary>Lifts, optimises and emits a plan. Any number of threads may do this at once.</summary>
    /// <exception cref="OverBudgetException">Even the required passes take too much work.</exception>
    public TranslatedRegion Attempt(Request request, RegionPlan plan)
    {
        Assumptions assumptions = request.Assumptions;
        try
        {
            return new TranslatedRegion(request, plan, Compile(request, plan, assumptions), assumptions);
        }
        catch (OverBudgetException) when (!request.IsPlain)
        {
            request.MakePlain();
            return new TranslatedRegion(request, plan, il: null, assumptions);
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

        return !attempt.IsRefuted
            && (attempt.Il.WillBeOptimized || !attempt.Request.TryShrink(attempt.Size, attempt.Il.Fullness));
    }

    /// <summary>The IL, or null if a pass has refuted what the graph was lifted with.</summary>
    private IlMethod? Compile(Request request, RegionPlan plan, Assumptions assumptions)
    {
        var clock = new StageClock(options.Times);
        WorkBudget work = request.WorkFor(plan.Size);
        var lifting = new LiftOptions(assumptions, work, pass => Uses(pass, request))
        {
            IsMetered = metered,
            CanRevise = !SeesWholeProgram,
            Counters = options.Counters,
        };
        Graph graph = RegionLifter.Lift(front, code, plan, lifting);
        Finish("lift", changed: true);
        foreach (Step step in options.Steps ?? Optimizer.Steps)
        {
            if (plan.IsFloor && !step.IsRequired && !step.ServesFloor)
            {
                continue;
            }

            bool again = true;
            for (int round = 0; again && round < step.MaxRounds; round++)
            {
                again = (step.IsRequired || Uses(step.Name, request)) && step.Run(graph);
                Finish(step.Name, again);
                if (assumptions.AreRefuted)
                {
                    return null;
                }
            }
        }

        IlMethod il = RegionEmitter.Emit(graph);
        clock.Lap("emit");
        return il;

        void Finish(string stage, bool changed)
        {
            Simplifier.RunIfNeeded(graph);
            clock.Lap(stage);
            Inspect(graph, stage, changed);
        }
    }

    // Looking at a graph must not change what becomes of it, so it is not charged.
    private void Inspect(Graph graph, string stage, bool changed)
    {
        if (!options.Verifies && options.AfterPass is null)
        {
            return;
        }

        WorkBudget work = graph.Budget;
        graph.Budget = new WorkBudget(long.MaxValue);
        if (options.Verifies)
        {
            Verifier.Check(graph, stage);
        }

        options.AfterPass?.Invoke(stage, graph, changed);
        graph.Budget = work;
    }

    private bool Uses(string pass, Request request) => !request.IsPlain && options.Has(pass);

    private EntryDecoder NewDecoder(int regionSize) => new(new CallGraph(front, code, regionSize), SeesWholeProgram);
}
