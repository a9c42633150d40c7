using KarmaJit.Bench.Processes;

namespace KarmaJit.Bench.Reporting;

/// <summary>A Markdown table: a name, and then figures aligned to the right.</summary>
internal sealed class Table(params string[] headings)
{
    private readonly List<string[]> _rows = [headings, ["---", .. headings.Skip(1).Select(_ => "---:")]];

    public void Add(params string[] cells) => _rows.Add(cells);

    public void AddSummary(params string[] cells) =>
        Add([.. cells.Select(cell => cell.Length == 0 ? cell : $"**{cell}**")]);

    /// <summary>Adds two times and the first's ratio to the second, which it returns.</summary>
    public double AddComparison(string name, Measurement[] pair)
    {
        double ratio = pair[0].Seconds / pair[1].Seconds;
        Add(name, Figures.Time(pair[0].Seconds), Figures.Time(pair[1].Seconds), Figures.Ratio(ratio));
        return ratio;
    }

    public override string ToString() => string.Join('\n', _rows.Select(cells => $"| {string.Join(" | ", cells)} |"));
}
