namespace KarmaJit.Tools.Grading;

/// <summary>How one program did on every case, in the cases' order.</summary>
/// <param name="Path">The program, or the folder that does not hold exactly one.</param>
/// <param name="Cases">The results.</param>
internal sealed record ProgramResult(string Path, CaseResult[] Cases)
{
    public string Student { get; init; } = Path;

    public int Passed => Cases.Count(result => result.HasPassed);

    public int NotGraded => Cases.Count(result => result.Verdict == Verdict.NotGraded);

    public int Failed => Cases.Length - Passed - NotGraded;
}
