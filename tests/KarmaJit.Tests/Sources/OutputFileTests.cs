using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Sources;

public sealed class OutputFileTests : IDisposable
{
    private const string Magic = "ThisIsKarmaExec";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_failed_command_leaves_the_old_file_and_nothing_else()
    {
        string old = _folder.Write("old.a", "old");

        Assert.Equal(65, Command.Run(["asm", "-", "-o", old], Programs.Misspelt).Status);

        Assert.Equal("old", File.ReadAllText(old));
        Assert.Equal([old], Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void A_longer_old_file_is_replaced_whole()
    {
        string old = _folder.Write("old.a", new byte[10_000]);

        Assert.Equal(0, Assemble(old).Status);

        Assert.Equal(512 + (6 * 4), new FileInfo(old).Length);
        Assert.Equal([old], Directory.GetFiles(_folder.Root));
    }

    [Theory]
    [InlineData("absent/a.a", "its folder does not exist")]
    [InlineData(".", "it is a folder")]
    public void A_place_that_cannot_hold_a_file_ends_with_73(string name, string cause)
    {
        CommandResult result = Assemble(_folder.PathOf(name));

        Assert.Equal(73, result.Status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("main.krm")]
    [InlineData("lib/../main.krm")]
    [InlineData("lib/part.krm")]
    public void No_file_of_the_program_is_overwritten(string output)
    {
        _folder.Write("lib/part.krm", "part: ret 0");
        string main = _folder.Write("main.krm", "include lib/part.krm\n" + Programs.Hi);
        string before = File.ReadAllText(_folder.PathOf(output));

        Assert.Equal(64, Command.Run("asm", main, "-o", _folder.PathOf(output)).Status);
        Assert.Equal(before, File.ReadAllText(_folder.PathOf(output)));
    }

    [UnixFact]
    public void The_input_is_recognised_through_a_linked_folder()
    {
        string main = _folder.Write("real/main.krm", Programs.Hi);
        Directory.CreateSymbolicLink(_folder.PathOf("link"), "real");

        Assert.Equal(64, Command.Run("asm", main, "-o", _folder.PathOf("link/main.krm")).Status);
    }

    [UnixFact]
    public void A_link_is_written_through()
    {
        string target = _folder.Write("target.a", "old");
        FileSystemInfo link = File.CreateSymbolicLink(_folder.PathOf("link.a"), "target.a");

        Assert.Equal(0, Assemble(link.FullName).Status);

        Assert.Equal("target.a", new FileInfo(link.FullName).LinkTarget);
        Assert.StartsWith(Magic, File.ReadAllText(target), StringComparison.Ordinal);
    }

    [UnixFact]
    public void A_named_pipe_is_written_to_and_stays_a_pipe()
    {
        string pipe = _folder.PathOf("pipe");
        Assert.Equal(0, ChildProcess.Start("mkfifo", pipe).Finish().Status);
        using var reader = ChildProcess.Start("cat", pipe);

        Assert.Equal(0, Assemble(pipe).Status);

        Assert.StartsWith(Magic, reader.Finish().Output, StringComparison.Ordinal);
        Assert.Equal(0, new FileInfo(pipe).Length);
    }

    [Theory]
    [InlineData("-")]
    [InlineData("/dev/stdout")]
    public void Standard_output_has_two_names(string name) =>
        Assert.StartsWith(Magic, Assemble(name).Output, StringComparison.Ordinal);

    private static CommandResult Assemble(string output) => Command.Run(["asm", "-", "-o", output], Programs.Hi);
}
