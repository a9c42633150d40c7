using System.Globalization;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Tiny;

namespace KarmaJit.Bench.Workloads;

/// <summary>One of the programs in <c>bench/tiny</c>, as one seed's compiler translates it.</summary>
internal sealed record TinyWorkload(string Program, int Size, int Seed)
{
    public string Name => $"{Program}-{Seed}";

    public Conventions Conventions => new(Seed);

    private string SourcePath => Checkout.PathOf("bench", "tiny", Program + ".tiny");

    private string Text => File.ReadAllText(SourcePath);

    /// <summary>One workload for each seed from this one on. The programs take turns.</summary>
    public static IEnumerable<TinyWorkload> From(int firstSeed)
    {
        string[][] rows =
            [.. File.ReadLines(Checkout.PathOf("bench", "tiny", "sizes.tsv")).Select(line => line.Split('\t'))];
        for (int seed = firstSeed; ; seed++)
        {
            string[] row = rows[(uint)seed % rows.Length];
            yield return new TinyWorkload(row[0], int.Parse(row[1], CultureInfo.InvariantCulture), seed);
        }
    }

    public string WriteSource()
    {
        string file = Path.GetRelativePath(Toolbox.Scratch("tiny"), SourcePath);
        return Write(Name + ".krm", string.Join('\n', TinyCompiler.Compile(Text, Conventions, file)));
    }

    public string WriteTwin() => Write(Program + ".c", new TwinWriter(Parser.Parse(Text)).Write());

    private static string Write(string name, string text)
    {
        string path = Path.Combine(Directory.CreateDirectory(Toolbox.Scratch("tiny")).FullName, name);
        File.WriteAllText(path, text + "\n");
        return path;
    }
}
