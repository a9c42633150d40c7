using System.Text;
using System.Text.RegularExpressions;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Fuzz.Karma.Mutants;

/// <summary>Finds the Karma programs under a folder: .krm files, and the string literals of C# tests.</summary>
internal static partial class SeedFolder
{
    private static readonly Lazy<Seed[]> LazyUsual = new(() =>
    [
        .. Read(Path.Combine(Checkout, "bench", "workloads")),
        .. Read(Path.Combine(Checkout, "tests", "KarmaJit.Tests", "Translation")),
    ]);

    /// <summary>The programs on which passes are known to fire: the workloads, and the translator's tests.</summary>
    public static Seed[] Usual => LazyUsual.Value;

    private static string Checkout
    {
        get
        {
            var folder = new DirectoryInfo(AppContext.BaseDirectory);
            while (!File.Exists(Path.Combine(folder.FullName, "KarmaJit.sln")))
            {
                folder = folder.Parent ?? throw new IOException("Outside the checkout, the fuzzer needs --seeds.");
            }

            return folder.FullName;
        }
    }

    /// <summary>Whatever does not assemble by itself, such as a file to include, is passed over.</summary>
    public static Seed[] Read(string folder) =>
    [
        .. Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .SelectMany(path => Path.GetExtension(path).ToLowerInvariant() switch
            {
                ".krm" => [FromFile(path)],
                ".cs" => Literal().Matches(File.ReadAllText(path)).Select(match => FromLiteral(path, match)),
                _ => [],
            })
            .OfType<Seed>(),
    ];

    private static Seed? FromFile(string path)
    {
        // The conformance cases are filed by dialect.
        string? dialect = Dialect.Named(Path.GetFileName(Path.GetDirectoryName(path))!)?.Name;
        string input = Path.ChangeExtension(path, ".in");
        return Load(path, File.ReadAllBytes(path), dialect) is { } program
            ? new Seed(Path.GetFileName(path), program, File.Exists(input) ? File.ReadAllText(input) : null, false)
            : null;
    }

    private static Seed? FromLiteral(string path, Match literal)
    {
        // A test writes a short program on one line, with bars between its instructions and no end.
        string source = literal.Groups["text"].Value.Replace('|', '\n');
        bool isSnippet = !End().IsMatch(source);
        byte[] content = Encoding.UTF8.GetBytes(isSnippet ? source + "\nend 0\n" : source);
        return Load("test.krm", content, dialect: null) is { Image: KarmaImage { CodeSize: > 1 } } program
            ? new Seed(Path.GetFileName(path), program, input: null, isSnippet)
            : null;
    }

    private static LoadedProgram? Load(string path, byte[] content, string? dialect)
    {
        try
        {
            LoadedProgram program = ProgramLoader.Load(
                path, content, new LoadOptions { Machine = "karma", DefaultDialect = dialect });
            return program.Image is KarmaImage { CodeSize: > 0 } ? program : null;
        }
        catch (DiagnosticException)
        {
            return null;
        }
    }

    [GeneratedRegex("\"\"\"(?<text>(?s:.)*?)\"\"\"|\"(?<text>(\\\\.|[^\"\\\\\n])*)\"")]
    private static partial Regex Literal();

    [GeneratedRegex(@"^\s*end\s", RegexOptions.Multiline)]
    private static partial Regex End();
}
