namespace KarmaJit.Tools.Debugging;

/// <summary>Why a move ended. If nothing here says why, the run has ended or the move was complete.</summary>
/// <param name="Crossed">The last instruction that was done or undone.</param>
/// <param name="Hits">The breakpoints at the next instruction.</param>
/// <param name="Changes">The watchpoints that the last instruction set off, each with the value that it had.</param>
internal sealed record Arrival(uint Crossed, Breakpoint[] Hits, (Watchpoint Watchpoint, ulong Was)[] Changes)
{
    public bool IsBackwards { get; init; }

    public bool WasInterrupted { get; init; }

    /// <summary>Whether it would have gone further back, had the history held more.</summary>
    public bool IsOutOfHistory { get; init; }
}
