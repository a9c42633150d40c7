using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation;

/// <summary>
/// Translates a whole program ahead of time: its regions, and then the floor under them. One thread plans a wave, so
/// the result is the same on any machine, and all of them then translate it.
/// </summary>
internal sealed class ProgramTranslator
{
    // Each round may uncover just one more cell that the guest writes. After so many, the regions that hold one go.
    private const int MaxRounds = 3;

    // A wave's plans are all in memory at once, and what it has cost is known only at its end.
    private const int MaxWave = 64;
    private const int MaxWaveSize = 12_000;

    private readonly FrontEnd _front;
    private readonly CodeView _code;
    private readonly TranslationOptions _options;
    private readonly Translator _translator;
    private readonly Translator _trained;
    private readonly List<TranslationFailure> _failures = [];
    private long _translated;

    private ProgramTranslator(FrontEnd front, CodeView code, bool metered, TranslationOptions options)
    {
        _front = front;
        _code = code;
        _options = options;
        _translator = new Translator(front, code, metered, options) { SeesWholeProgram = true };
        _trained = new Translator(front, code.With(options.Training?.Profile), metered, options)
        {
            SeesWholeProgram = true,
        };
    }

    /// <summary>The regions and then the slabs of the floor, each sorted by address.</summary>
    /// <param name="front">The program.</param>
    /// <param name="metered">Whether the code counts its steps.</param>
    /// <param name="options">How to translate.</param>
    public static List<TranslatedRegion> Translate(FrontEnd front, bool metered, TranslationOptions options)
    {
        var code = CodeView.AtStart(front.Layout, front);
        foreach (uint cell in options.Training?.PatchedCells ?? [])
        {
            code.MarkPatched(cell);
        }

        for (int round = 1; ; round++)
        {
            // A region may have built in a cell that a later one turned out to write.
            var translator = new ProgramTranslator(front, code, metered, options);
            List<TranslatedRegion> regions = options.HasOnlyFloor ? [] : translator.TranslateRegions();
            if (regions.RemoveAll(region => !Array.TrueForAll(region.BakedCells, code.CanBake)) == 0
                || round == MaxRounds)
            {
                regions = [.. regions.OrderBy(region => region.Request.Entry), .. translator.TranslateFloor(regions)];
                translator.ReportFailures();
                return regions;
            }
        }
    }

    private Translator TranslatorFor(Request request) => request.IsTrained ? _trained : _translator;

    private List<TranslatedRegion> TranslateRegions()
    {
        var planner = new ProgramPlanner(_front, TranslatorFor, _options);
        List<TranslatedRegion> regions = [];
        while (NextWave(planner) is { Count: > 0 } wave)
        {
            foreach ((Work work, TranslatedRegion? attempt) in wave.Zip(AttemptAll(wave)))
            {
                (Request request, RegionPlan plan, long spentBefore) = work;
                planner.NoteWork(request, request.Work - spentBefore);
                if (attempt is not null && TranslatorFor(request).Accept(attempt))
                {
                    regions.Add(attempt);
                    planner.NoteDone(request, plan, attempt.Il);
                }
                else if (attempt is not null)
                {
                    planner.NoteRefused(request, plan);
                }
            }
        }

        return regions;
    }

    private List<Work> NextWave(ProgramPlanner planner)
    {
        List<Work> wave = [];
        int size = 0;
        while (wave.Count < MaxWave && size < MaxWaveSize
            && planner.Next(wave.TrueForAll(work => work.Request.IsExtra)) is { } request)
        {
            long spent = request.Work;
            if (OrInterpret(request, () => planner.Plan(request)) is { } plan)
            {
                wave.Add(new Work(request, plan, spent));
                size += plan.Size;
            }
        }

        return wave;
    }

    private List<TranslatedRegion> TranslateFloor(List<TranslatedRegion> regions)
    {
        var planner = new FloorPlanner(
            _front,
            _code,
            regions.SelectMany(region => region.Blocks).Select(block => block.Start).Concat(_front.LikelyEntries),
            [.. regions.Select(region => region.Request.Entry)]);
        List<TranslatedRegion> slabs = [];
        foreach (RegionPlan[] plans in planner.Plans().Chunk(MaxWave))
        {
            List<Work> wave = [.. plans.Select(plan => new Work(new Request(plan.Start, isCautious: true), plan))];
            slabs.AddRange(AttemptAll(wave).OfType<TranslatedRegion>().Where(slab => !slab.IsRefuted));
        }

        return slabs;
    }

    private TranslatedRegion?[] AttemptAll(List<Work> wave)
    {
        var attempts = new TranslatedRegion?[wave.Count];
        DeepWork.ForEach(wave.Count, i =>
        {
            (Request request, RegionPlan plan, _) = wave[i];
            attempts[i] = OrInterpret(request, () => TranslatorFor(request).Attempt(request, plan));

            // The floor and the regions each hold about all of the code, and the copies come on top.
            double translated = Interlocked.Add(ref _translated, plan.Size);
            double copies = Math.Min(Policy.AllowanceOfCopies(_code.CodeSize), 2.0 * _code.CodeSize);
            _options.Progress?.Invoke(Math.Min(1, translated / ((2.0 * _code.CodeSize) + copies + 1)));
        });
        return attempts;
    }

    /// <summary>The result of a stage, or null if it throws. What has no code at all is interpreted.</summary>
    private T? OrInterpret<T>(Request request, Func<T> stage)
        where T : class
    {
        try
        {
            return stage();
        }
        catch (Exception failure) when (_options.Tolerates(failure))
        {
            lock (_failures)
            {
                _failures.Add(new TranslationFailure(request.Entry, failure.Message));
            }

            return null;
        }
    }

    private void ReportFailures()
    {
        foreach (TranslationFailure failure in _failures.OrderBy(failure => failure.Entry).Distinct())
        {
            _options.Failed?.Invoke(failure);
        }
    }

    private sealed record Work(Request Request, RegionPlan Plan, long SpentBefore = 0);
}
