using KarmaJit.Tools.Reports;

namespace KarmaJit.Tools.Grading;

/// <summary>How one program did on one case.</summary>
/// <param name="Case">The case's name.</param>
/// <param name="Verdict">The verdict.</param>
/// <param name="Message">Why it did not pass, in one line; empty if it did.</param>
internal sealed record CaseResult(string Case, Verdict Verdict, string Message)
{
    /// <summary>What <c>karma run</c> would have said on standard error.</summary>
    public string Details { get; init; } = "";

    /// <summary>Those of the <see cref="Details"/> that the message lacks: the run's notes, and any advice.</summary>
    public string Notes { get; init; } = "";

    /// <summary>The status that <c>karma run</c> would have ended with.</summary>
    public int? Status { get; init; }

    public long? Steps { get; init; }

    public TimeSpan Time { get; init; }

    public Difference? Difference { get; init; }

    /// <summary>What the checker wrote on its error stream.</summary>
    public string CheckerErrors { get; init; } = "";

    public Doubt? Doubt { get; init; }

    public bool HasPassed => Verdict == Verdict.Passed;

    /// <summary>The verdict as reports spell it: <c>wrong-output</c>.</summary>
    public string VerdictName => JsonText.NameOf(Verdict);
}
