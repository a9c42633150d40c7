using KarmaJit.Bench.Editors;

const int Edits = 50;

if (args is not [string karma] || !File.Exists(karma))
{
    Console.Error.WriteLine("Give the path of a published karma, such as out/karma.");
    return 64;
}

Console.WriteLine("| Lines | Start and open | First edit | Median edit | Slowest edit | Target |");
Console.WriteLine("| ---: | ---: | ---: | ---: | ---: | ---: |");
bool isMet = true;
foreach ((int lines, int target) in new[] { (5_000, 100), (50_000, 1000) })
{
    using var typist = new Typist(karma, lines);
    double open = typist.Open();
    double[] edits = [.. Enumerable.Range(0, Edits).Select(_ => typist.Edit())];
    double[] figures = [open, edits[0], edits.Order().ElementAt(Edits / 2), edits.Max(), target];
    Console.WriteLine($"| {lines:n0} | {string.Join(" | ", figures.Select(time => $"{time:n0} ms"))} |");
    isMet &= edits.Max() <= target;
}

return isMet ? 0 : 1;
