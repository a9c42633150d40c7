using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Translation;

/// <summary>Which region is wanted, and what the attempts at it have taught so far.</summary>
/// <param name="entry">Its guest address.</param>
/// <param name="isCautious">Whether it replaces one whose guesses kept failing.</param>
/// <param name="frame">What is expected of frame pointers at the entry.</param>
internal sealed class Request(uint entry, bool isCautious, FrameOffset[] frame)
{
    // Each refuted attempt may uncover just one more fact. After so many, the region shrinks as well.
    private const int MaxFreeAttempts = 3;

    private Assumptions? _assumptions;
    private int _refuted;

    public uint Entry => entry;

    public bool IsCautious => isCautious;

    /// <summary>
    /// The highest address at which a block of the entry's own may start, for a loop whose extent is known.
    /// </summary>
    public uint? Last { get; init; }

    /// <summary>Whether the code that it holds and leaves to has other regions in any case.</summary>
    public bool IsExtra { get; init; }

    /// <summary>The instructions that the next attempt may hold.</summary>
    public int Budget { get; private set; } = int.MaxValue;

    public Assumptions AssumptionsFor(FrontEnd front) => _assumptions ??= new Assumptions
    {
        IsCautious = isCautious,
        StackPointer = front.StackPointer,
        StackFloor = front.StackFloor,
        Frame = frame,
    };

    public void NoteRefuted(int size)
    {
        if (++_refuted > MaxFreeAttempts)
        {
            TryShrink(size, fullness: 1);
        }
    }

    /// <param name="size">The last attempt's.</param>
    /// <param name="fullness">Its size as a share of what RyuJIT will optimise.</param>
    public bool TryShrink(int size, double fullness)
    {
        int before = Budget;
        Budget = Math.Max(1, (int)(Math.Min(Budget, size) * 0.75 / fullness));
        return Budget < before;
    }
}
