namespace KarmaJit.Translation.Passes;

/// <summary>The optimisations, each of which can be switched off to measure what it is worth.</summary>
[Flags]
internal enum Pass
{
    None = 0,
    Inline = 1 << 0,
    FrameShape = 1 << 1,
    StackZone = 1 << 2,
    ForwardLoads = 1 << 3,
    DoublePairs = 1 << 4,
    MergeChecks = 1 << 5,
    HoistChecks = 1 << 6,
    DropChecks = 1 << 7,
    Selects = 1 << 8,
    DeadStores = 1 << 9,
    WideStores = 1 << 10,
    Divisions = 1 << 11,
    InvertLoops = 1 << 12,
    CountedLoops = 1 << 13,
    JamLoops = 1 << 14,
    WideCounters = 1 << 15,
    ShareExits = 1 << 16,
    EarlySaves = 1 << 17,
    NarrowAccesses = 1 << 18,
    All = (1 << 19) - 1,
}
