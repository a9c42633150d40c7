namespace KarmaJit;

/// <summary>What ended a run.</summary>
public enum RunOutcome
{
    /// <summary>The program exited.</summary>
    Exited,

    /// <summary>The program did what its machine forbids.</summary>
    Fault,

    /// <summary>It reached <see cref="RunOptions.MaxSteps"/>.</summary>
    StepLimit,

    /// <summary>
    /// It reached <see cref="RunOptions.Timeout"/>, or a Karma <c>halt</c>, which only a process of its own could be
    /// woken from.
    /// </summary>
    TimeLimit,

    /// <summary>It passed <see cref="RunOptions.MaxOutput"/>.</summary>
    OutputLimit,

    /// <summary>The caller cancelled it.</summary>
    Cancelled,

    /// <summary>The output stream threw an <see cref="IOException"/>.</summary>
    OutputFailed,

    /// <summary>The input stream could not be read.</summary>
    InputFailed,
}
