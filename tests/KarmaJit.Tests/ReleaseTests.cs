using System.Reflection;
using System.Runtime.InteropServices;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests;

/// <summary>The clients in tests/releases, each written against a release, on today's library and compiler.</summary>
public sealed class ReleaseTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public static TheoryData<string> Releases =>
        [.. Directory.GetDirectories(Checkout.PathOf("tests", "releases")).Select(Path.GetFileName)];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_client_that_was_built_against_a_release_prints_what_it_did(string release)
    {
        Install(release);
        File.Copy(Frozen(release, "Client.dll"), _folder.PathOf("Client.dll"));

        AssertPrintsTheSame(release);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void Its_source_still_compiles_and_prints_the_same(string release)
    {
        Install(release);
        string compiler = typeof(ReleaseTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(metadata => metadata.Key == "CSharpCompiler").Value;
        string[] references =
        [
            .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
                .Where(path => path.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.Ordinal)),
            _folder.PathOf("KarmaJit.dll"),
            _folder.PathOf("Guest.dll"),
        ];
        string list = _folder.Write("references", string.Concat(references.Select(path => $"-r:\"{path}\"\n")));
        string[] options = ["-nologo", "-warnaserror", "@" + list, "-out:" + _folder.PathOf("Client.dll")];

        Assert.Equal(
            new(0, "", ""), ChildProcess.Dotnet(compiler, [.. options, Frozen(release, "Client.cs")]).Finish());
        AssertPrintsTheSame(release);
    }

    private static string Frozen(string release, string name) => Checkout.PathOf("tests", "releases", release, name);

    private void Install(string release)
    {
        foreach (string library in new[] { "KarmaJit.dll", "KarmaJit.Runtime.dll", "Mono.Cecil.dll" })
        {
            File.Copy(Path.Combine(AppContext.BaseDirectory, library), _folder.PathOf(library));
        }

        string guest = _folder.Write("guest.krm", File.ReadAllBytes(Frozen(release, "guest.krm")));
        string[] options = File.ReadAllLines(Frozen(release, "options.txt"));
        Assert.Equal(new(0, "", ""), Command.Run(["compile", guest, "-o", _folder.PathOf("Guest.dll"), .. options]));
        _folder.Write("Client.runtimeconfig.json", KarmaProgram.RuntimeConfig);
    }

    private void AssertPrintsTheSame(string release)
    {
        CommandResult result = ChildProcess.RunDll(_folder.PathOf("Client.dll"));

        Assert.Equal((0, ""), (result.Status, result.Error));
        Assert.Equal(File.ReadAllText(Frozen(release, "expected.txt")), result.Output.ReplaceLineEndings("\n"));
    }
}
