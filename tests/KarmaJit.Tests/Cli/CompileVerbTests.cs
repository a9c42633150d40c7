using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

public sealed class CompileVerbTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_pdb_belongs_to_the_assembly_and_names_the_source_lines()
    {
        Assert.Equal(0, Compile("hi.dll", "--pdb").Status);

        using var assembly = new PEReader(File.OpenRead(_folder.PathOf("hi.dll")));
        Assert.True(assembly.TryOpenAssociatedPortablePdb(
            _folder.PathOf("hi.dll"), File.OpenRead, out MetadataReaderProvider provider, out _));
        using (provider)
        {
            MetadataReader pdb = provider.GetMetadataReader();
            Assert.Equal(_folder.PathOf("hi.krm"), pdb.GetString(pdb.GetDocument(Assert.Single(pdb.Documents)).Name));
            IEnumerable<int> lines = pdb.MethodDebugInformation
                .SelectMany(method => pdb.GetMethodDebugInformation(method).GetSequencePoints())
                .Select(point => point.StartLine);
            Assert.Superset(new HashSet<int> { 3, 5, 7 }, lines.ToHashSet());
        }
    }

    [Fact]
    public void An_awkward_file_name_still_runs()
    {
        Assert.Equal(0, Compile("1 задача, v=2.0.dll").Status);

        Assert.Equal(new(0, "Hi", ""), ChildProcess.RunDll(_folder.PathOf("1 задача, v=2.0.dll")));
    }

    [Theory]
    [InlineData("hi", "has to end in '.dll'")]
    [InlineData(".dll", "cannot be an assembly's name")]
    [InlineData("system.dll", ".NET has an assembly of that name")]
    public void A_name_that_dotnet_could_not_run_is_refused(string name, string message)
    {
        CommandResult result = Compile(name);

        Assert.Equal(64, result.Status);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.Equal([_folder.PathOf("hi.krm")], Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void The_assembly_stays_as_it_was_if_its_companion_cannot_be_written()
    {
        string old = _folder.Write("hi.dll", "old");
        Directory.CreateDirectory(_folder.PathOf("hi.runtimeconfig.json"));

        Assert.Equal(73, Compile("hi.dll").Status);
        Assert.Equal("old", File.ReadAllText(old));
    }

    [Fact]
    public void Standard_output_gets_the_assembly_alone() =>
        Assert.StartsWith("MZ", Command.Run(["compile", "-", "-o", "-"], Programs.Hi).Output, StringComparison.Ordinal);

    [Fact]
    public void An_image_has_no_lines_for_a_pdb() =>
        Assert.Equal(64, Command.Run(
            "compile", Checkout.PathOf("tests", "conformance", "classic", "load-store.a"),
            "-o", _folder.PathOf("a.dll"), "--pdb").Status);

    private CommandResult Compile(string output, params string[] options) =>
        Command.Run(["compile", _folder.Write("hi.krm", Programs.Hi), "-o", _folder.PathOf(output), .. options]);
}
