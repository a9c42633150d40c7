namespace KarmaJit.Bench.Reporting;

/// <summary>Markdown for the page, and the files beside the page that it shows.</summary>
internal sealed record Section(string Text)
{
    public Dictionary<string, string> Files { get; } = [];
}
