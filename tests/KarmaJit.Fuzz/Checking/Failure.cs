namespace KarmaJit.Fuzz.Checking;

internal sealed record Failure(FuzzCase Case, string Disagreement)
{
    public override string ToString() => $"{Disagreement}\n{Case}";
}
