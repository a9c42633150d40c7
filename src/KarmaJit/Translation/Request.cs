using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation;

/// <summary>Which region is wanted, and what the attempts at it have taught so far.</summary>
/// <param name="entry">Its guest address.</param>
/// <param name="isCautious">Whether it replaces one whose guesses kept failing.</param>
/// <param name="failedGuesses">The addresses at which nothing is to be guessed.</param>
internal sealed class Request(uint entry, bool isCautious = false, uint[]? failedGuesses = null)
{
    // The work that all attempts at a region may take together. Real programs need less than half of it.
    private const long WorkPerInstruction = 2_500;
    private const long WorkPerRegion = 100_000;

    private WorkBudget? _work;
    private long _otherWork;

    public uint Entry => entry;

    public bool IsCautious => isCautious;

    /// <summary>
    /// The highest address at which a block of the entry's own may start, for a loop whose extent is known.
    /// </summary>
    public uint? Last { get; init; }

    /// <summary>Whether the code that it holds and leaves to has other regions in any case.</summary>
    public bool IsExtra { get; init; }

    /// <summary>Whether a training run has asked for it, so that it is shaped by that run's profile.</summary>
    public bool IsTrained { get; init; }

    /// <summary>The instructions that the next attempt may hold.</summary>
    public int MaxSize { get; set; } = int.MaxValue;

    /// <summary>Whether optimising it has taken too much work, so that only the required passes are run.</summary>
    public bool IsPlain { get; private set; }

    /// <summary>Says whether the region is no longer wanted.</summary>
    public Func<bool>? IsAbandoned { get; init; }

    /// <summary>The budget that the first attempt's size earns, and that the discarded ones have drawn on.</summary>
    public WorkBudget WorkFor(int size) =>
        _work ??= new WorkBudget(WorkPerRegion + (WorkPerInstruction * size), IsAbandoned);

    /// <summary>The work that all plans for it and all attempts at it have taken.</summary>
    public long Work => _otherWork + (_work?.Spent ?? 0);

    public Assumptions Assumptions { get; } = new() { IsCautious = isCautious, FailedGuesses = failedGuesses ?? [] };

    public void NotePlanning(long work) => _otherWork += work;

    /// <summary>Starts again without the optional passes, and with a budget of their own.</summary>
    public void MakePlain()
    {
        IsPlain = true;
        _otherWork = Work;
        _work = null;
    }

    /// <param name="size">The last attempt's.</param>
    /// <param name="fullness">Its size as a share of what RyuJIT will optimise.</param>
    public bool TryShrink(int size, double fullness)
    {
        int before = MaxSize;
        MaxSize = Math.Max(1, (int)(Math.Min(MaxSize, size) * 0.75 / fullness));
        return MaxSize < before;
    }
}
