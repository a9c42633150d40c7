using System.Collections.Concurrent;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;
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

    // Where frame pointers will be when each address is reached, and the region that told of it.
    private readonly ConcurrentDictionary<uint, (uint Teller, FrameOffset[] Frame)> _frames = [];
    private long _translated;

    private ProgramTranslator(FrontEnd front, CodeView code, bool metered, TranslationOptions options)
    {
        (_front, _options) = (front, options);
        options = options with { AfterPass = NoteFrames + options.AfterPass };
        _translator = new Translator(front, code, metered, options) { SeesWholeProgram = true };
        _planner = new ProgramPlanner(front, _translator, options.Roots, FrameAt);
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
            List<TranslatedRegion> regions = new ProgramTranslator(front, code, metered, options).TranslateAll();
            if (regions.RemoveAll(region => !Array.TrueForAll(region.BakedCells, code.CanBake)) == 0
                || round == MaxRounds)
            {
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
        TranslatedRegion? attempt = _translator.OrInterpret(() => _translator.Attempt(request, plan));
        double translated = Interlocked.Add(ref _translated, plan.Size);
        _options.Progress?.Invoke(Math.Min(1, translated / _planner.ExpectedSize));
        return attempt;
    }

    private FrameOffset[] FrameAt(uint entry) =>
        _frames.TryGetValue(entry, out (uint, FrameOffset[] Frame) known) ? known.Frame
        : _front.StartsFunction(entry) || Array.IndexOf(_options.Roots, entry) >= 0 ? _front.FrameAtCall
        : [];

    /// <summary>
    /// Learns from a region where the frame pointers will be when its loops and its exits are reached.
    /// </summary>
    private void NoteFrames(string pass, Graph graph, bool changed)
    {
        foreach (Block block in pass == "code-writes" || pass == "forward-loads" ? graph.Blocks : [])
        {
            if (_front.StackPointer >= 0 && block.EndState is { Pc.IsConst: true } state
                && FrameShape.In(state, _front.StackPointer) is { Length: > 0 } frame)
            {
                // Whichever thread comes first, the same region has the last word.
                (uint Teller, FrameOffset[]) news = (graph.Entry.Address, frame);
                _frames.AddOrUpdate((uint)state.Pc.Value, news, (_, old) => news.Teller <= old.Teller ? news : old);
            }
        }
    }
}
