using System.Security.Cryptography;
using KarmaJit.Bench.Workloads;

namespace KarmaJit.Bench.Processes;

/// <summary>
/// Builds what is measured, under <c>artifacts/bench</c>. A product is filed under a hash of all that it was made from,
/// so a second run finds it and no run finds a stale one.
/// </summary>
internal sealed class Toolbox
{
    private static readonly string Folder = Directory.CreateDirectory(Checkout.PathOf("artifacts", "bench")).FullName;
    private static readonly string Executable = OperatingSystem.IsWindows() ? ".exe" : "";

    private readonly string _karma;
    private readonly byte[] _karmaHash;

    public Toolbox(string? karma)
    {
        _karma = karma ?? Path.Combine(Folder, "karma", "karma" + Executable);
        if (karma is null)
        {
            Publish(Checkout.PathOf("src", "KarmaJit.Cli"), Path.GetDirectoryName(_karma)!);
        }

        string[] assemblies = Directory.GetFiles(Path.GetDirectoryName(_karma)!, "*.dll");
        Array.Sort(assemblies, StringComparer.Ordinal);
        _karmaHash = [.. assemblies.SelectMany(path => SHA256.HashData(File.ReadAllBytes(path)))];
    }

    public static string Scratch(string name) => Path.Combine(Folder, name);

    public static Launch Twin(Workload workload) => new(Make(workload.Twin, [], Executable, output =>
        new Launch("gcc", "-O2", "-ffp-contract=off", workload.Twin, "-o", output).Run()));

    public static Launch Unoptimised(string source) => new(Make(source, [], "-O0" + Executable, output =>
        new Launch("gcc", "-O0", source, "-o", output).Run()));

    /// <summary>
    /// The console template with nothing in <c>Main</c>, started through its own executable and through <c>dotnet</c>.
    /// </summary>
    public static (Launch Executable, Launch Dll) EmptyProgram()
    {
        string output = Scratch("empty");
        if (!Directory.Exists(output))
        {
            // Outside the checkout, whose build settings must not reach it.
            DirectoryInfo project = Directory.CreateTempSubdirectory("karma-bench-");
            new Launch("dotnet", "new", "console", "--name", "empty", "--output", project.FullName, "--no-restore")
                .Run();
            File.WriteAllText(Path.Combine(project.FullName, "Program.cs"), "return;\n");
            Publish(project.FullName, output);
            project.Delete(recursive: true);
        }

        string stem = Path.Combine(output, "empty");
        return (new Launch(stem + Executable), new Launch("dotnet", stem + ".dll"));
    }

    public Launch Karma(params string[] arguments) => new(_karma, arguments);

    public string Image(string source) =>
        Make(source, _karmaHash, ".a", output => Karma("asm", source, "-o", output).Run());

    public Launch Dll(string source) =>
        new("dotnet", Make(source, _karmaHash, ".dll", output => Karma("compile", source, "-o", output).Run()));

    public Launch Native(string source) => new(Make(source, _karmaHash, "-native" + Executable, output =>
        Karma("compile", source, "--native", "-o", output).Run()));

    private static void Publish(string project, string output) =>
        new Launch("dotnet", "publish", project, "-c", "Release", "-o", output).Run();

    private static string Make(string source, byte[] tool, string suffix, Action<string> build)
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData([.. tool, .. File.ReadAllBytes(source)]), 0, 8);
        string folder = Directory.CreateDirectory(Scratch(hash)).FullName;
        string path = Path.Combine(folder, Path.GetFileNameWithoutExtension(source) + suffix);
        if (!File.Exists(path))
        {
            build(path);
        }

        return path;
    }
}
