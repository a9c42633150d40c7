namespace KarmaJit.Tools.Debugging;

/// <summary>A call that is under way. Calls never change, so every moment of the history can share them.</summary>
/// <param name="site">The instruction that made it.</param>
/// <param name="registers">As they were just before that instruction.</param>
/// <param name="outer">The call that was under way then.</param>
internal sealed class Call(uint site, ulong[] registers, Call? outer)
{
    // A return that skips more calls than this is taken for an ordinary one.
    private const int MaxSkipped = 64;

    public uint Site { get; } = site;

    public ulong[] Registers { get; } = registers;

    public Call? Outer { get; } = outer;

    public int Depth { get; } = 1 + (outer?.Depth ?? 0);

    /// <summary>This call or one outside it that comes back to an address, if one does.</summary>
    public Call? ReturningTo(uint address)
    {
        Call? call = this;
        for (int skipped = 0; call is not null && call.Site + 1 != address; skipped++)
        {
            call = skipped < MaxSkipped ? call.Outer : null;
        }

        return call;
    }
}
