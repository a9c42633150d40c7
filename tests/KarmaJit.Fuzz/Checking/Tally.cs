namespace KarmaJit.Fuzz.Checking;

/// <summary>Counts of what was really run, by which to judge a campaign that finds nothing.</summary>
internal sealed class Tally
{
    public long Programs { get; set; }

    public Dictionary<string, long> Counts { get; init; } = [];

    public void Add(string what, long count = 1) => Counts[what] = Counts.GetValueOrDefault(what) + count;

    public void Add(Tally other)
    {
        Programs += other.Programs;
        foreach ((string what, long count) in other.Counts)
        {
            Add(what, count);
        }
    }

    public override string ToString() => string.Join('\n', Counts
        .OrderBy(pair => pair.Key, StringComparer.Ordinal)
        .Select(pair => $"{pair.Value,15:N0}  {pair.Key}")
        .Prepend($"{Programs,15:N0}  programs"));
}
