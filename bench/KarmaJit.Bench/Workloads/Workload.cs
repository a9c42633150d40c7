using System.Globalization;
using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Bench.Workloads;

/// <summary>A Karma program with a C twin: one row of a <c>sizes.tsv</c>.</summary>
/// <param name="Group">The name of its set.</param>
/// <param name="Source">The program's path.</param>
/// <param name="Size">The number that it reads, at which the twin takes most of a second.</param>
/// <param name="LastLine">How its output ends at that size.</param>
internal sealed record Workload(string Group, string Source, int Size, string LastLine)
{
    public const string Kernels = "classic kernels";

    public static IReadOnlyList<Workload> All { get; } =
    [
        .. Read(Kernels, Checkout.PathOf("bench", "workloads")),
        .. Read("mixed styles", Checkout.PathOf("bench", "workloads", "styles")),
    ];

    public string Name => Path.GetFileNameWithoutExtension(Source);

    public string Twin => Path.ChangeExtension(Source, ".c");

    public static Workload Named(string name) => All.Single(workload => workload.Name == name);

    /// <summary>
    /// The size itself or, if <c>inputs/</c> has a program of the same name, what that prints when it reads the size.
    /// </summary>
    public byte[] Input(int size)
    {
        byte[] number = Encoding.ASCII.GetBytes($"{size}\n");
        string writer = Path.Combine(Path.GetDirectoryName(Source)!, "inputs", Path.GetFileName(Source));
        if (!File.Exists(writer))
        {
            return number;
        }

        var output = new MemoryStream();
        Programs.Run(new Executable(Programs.Load(writer), new RunSettings(), Engine.Auto), number, output);
        return output.ToArray();
    }

    private static IEnumerable<Workload> Read(string name, string folder) =>
        from line in File.ReadAllLines(Path.Combine(folder, "sizes.tsv"))
        let columns = line.Split('\t')
        let size = int.Parse(columns[1], CultureInfo.InvariantCulture)
        select new Workload(name, Path.Combine(folder, columns[0] + ".krm"), size, columns[2]);
}
