namespace KarmaJit.Bench.Reporting;

/// <summary>
/// A Markdown page in which a section stands between the comments <c>begin NAME</c> and <c>end NAME</c>.
/// </summary>
internal static class Page
{
    public static void Rewrite(string path, string name, Section section)
    {
        (string begin, string end) = ($"<!-- begin {name} -->", $"<!-- end {name} -->");
        if (File.ReadAllText(path).Split([begin, end], StringSplitOptions.None) is not [string before, _, string after])
        {
            throw new BenchException($"{path} must hold '{begin}' and '{end}', once each");
        }

        File.WriteAllText(path, $"{before}{begin}\n{section.Text}\n{end}{after}");
        foreach ((string file, string content) in section.Files)
        {
            File.WriteAllText(Path.Combine(Path.GetDirectoryName(path)!, file), content);
        }
    }
}
