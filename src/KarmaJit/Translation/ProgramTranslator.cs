using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation;

/// <summary>
/// Translates a whole program ahead of time, in waves. One thread plans a wave, so the result is the same on any
/// machine, and all of them then translate it.
/// </summary>
internal sealed class ProgramTranslator
{
    // Each round may uncover just one more cell that the guest writes. After so many, the regions that hold one go.
    private const int MaxRounds = 3;

    private readonly FrontEnd _front;
    private readonly TranslationOptions _options;
    private readonly Translator _translator;
    private readonly ProgramPlanner _planner;
    private readonly List<TranslatedRegion> _regions = [];

    private readonly List<TranslationFailure> _failures = [];
    private long _translated;

    private ProgramTranslator(FrontEnd front, CodeView code, bool metered, TranslationOptions options)
    {
        (_front, _options) = (front, options);
        _translator = new Translator(front, code, metered, options) { SeesWholeProgram = true };
        _planner = new ProgramPlanner(front, _translator, options.Roots, OrInterpret);
    }

    /// <summary>The regions, sorted by entry. A cautious copy follows its original.</summary>
    /// <param name="front">The program.</param>
    /// <param name="metered">Whether the code counts its steps.</param>
    /// <param name="options">How to translate.</param>
    public static List<TranslatedRegion> Translate(FrontEnd front, bool metered, TranslationOptions options)
    {
        var code = new CodeView(front.Layout, front.InitialCell, _ => false);
        for (int round = 1; ; round++)
        {
            // A region may have built in a cell that a later one turned out to write.
            var translator = new ProgramTranslator(front, code, metered, options);
            List<TranslatedRegion> regions = translator.TranslateAll();
            if (regions.RemoveAll(region => !Array.TrueForAll(region.BakedCells, code.CanBake)) == 0
                || round == MaxRounds)
            {
                foreach (TranslationFailure failure in translator._failures.OrderBy(failure => failure.Entry))
                {
                    options.Failed?.Invoke(failure);
                }

                return [.. regions.OrderBy(region => region.Request.Entry).ThenBy(region => region.Request.IsCautious)];
            }
        }
    }

    private List<TranslatedRegion> TranslateAll()
    {
        while (_planner.NextWave() is { Count: > 0 } wave)
        {
            var attempts = new TranslatedRegion?[wave.Count];
            DeepWork.ForEach(wave.Count, i => attempts[i] = Attempt(wave[i].Request, wave[i].Plan));
            for (int i = 0; i < wave.Count; i++)
            {
                if (attempts[i] is not { } attempt)
                {
                    continue;
                }

                if (_translator.Accept(attempt))
                {
                    _regions.Add(attempt);
                    _planner.NoteDone(attempt.Request, wave[i].Plan, attempt.Il);
                }
                else
                {
                    _planner.NoteRefused(attempt.Request, wave[i].Plan);
                }
            }
        }

        return _regions;
    }

    private TranslatedRegion? Attempt(Request request, RegionPlan plan)
    {
        TranslatedRegion? attempt = OrInterpret(request, () => _translator.Attempt(request, plan));
        double translated = Interlocked.Add(ref _translated, plan.Size);
        _options.Progress?.Invoke(Math.Min(1, translated / _planner.ExpectedSize));
        return attempt;
    }

    /// <summary>The result of a stage, or null if it throws. A compiled program interprets what has no region.</summary>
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
}
