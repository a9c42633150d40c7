namespace KarmaJit.Tools.Grading;

/// <summary>How one program did on every case, in the cases' order.</summary>
internal sealed record ProgramResult(string Path, CaseResult[] Cases)
{
    public int Passed => Cases.Count(result => result.HasPassed);

    public int Failed => Cases.Length - Passed;
}
