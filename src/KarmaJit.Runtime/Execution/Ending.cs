namespace KarmaJit.Runtime.Execution;

internal enum EndingKind
{
    Exited,
    Fault,
    StepLimit,
    TimeLimit,
    OutputLimit,
    Cancelled,

    /// <summary>The reader of the output went away.</summary>
    OutputClosed,

    /// <summary>The output could not be written, as on a full disk.</summary>
    OutputFailed,

    /// <summary>The input could not be read, as when it is a folder.</summary>
    InputFailed,
}

/// <summary>How a run ended.</summary>
/// <param name="Kind">What ended it.</param>
/// <param name="Status">The process's exit status.</param>
/// <param name="Address">The instruction that ended the run or, after a limit, the one that would come next.</param>
/// <param name="Cause">A phrase such as "division by zero"; empty after a normal exit.</param>
internal sealed record Ending(EndingKind Kind, int Status, uint Address, string Cause)
{
    /// <summary>What to do about it.</summary>
    public string? Help { get; init; }

    /// <summary>Whether the run came to the place just after the program's last instruction.</summary>
    public bool RanOffTheEnd { get; init; }
}
