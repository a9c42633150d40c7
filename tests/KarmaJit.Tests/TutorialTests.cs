using KarmaJit.Tests.Support;

namespace KarmaJit.Tests;

public class TutorialTests
{
    [Fact]
    public void The_tutorial_shows_what_happens()
    {
        using var folder = new TempFolder();
        string[] blocks = File.ReadAllText(Checkout.PathOf("docs", "tutorial.md")).Split("```\n");
        string source = blocks[1];
        string path = folder.Write("sum.krm", source);

        string error = Command.Run("run", path).Error.Replace(path, "sum.krm", StringComparison.Ordinal);
        Assert.Equal(blocks[3], "$ karma run sum.krm\n" + error);

        folder.Write("sum.krm", source = source.Replace("add r1 r0", "add r1 r0 0", StringComparison.Ordinal));
        Assert.Equal("5\n", Command.Run(["run", path], "3").Output);
        Assert.Equal(
            blocks[7].Replace("input> 3\n", "", StringComparison.Ordinal),
            "$ karma debug sum.krm\n" + Command.Run(["debug", path], "break 9\ncontinue\n3\nreverse-step 2\n").Error);

        folder.Write("sum.krm", source.Replace("cmpi r0 1", "cmpi r0 0", StringComparison.Ordinal));
        Assert.Equal(0, Command.Run("compile", path, "-o", folder.PathOf("sum.dll")).Status);
        Assert.Equal("5050\n", ChildProcess.RunDll(folder.PathOf("sum.dll"), "100").Output);

        Assert.Equal(
            new CommandResult(0, blocks[13].Split('\n')[2], ""),
            Command.Run(["run", folder.Write("largest.krm", blocks[11])], blocks[13].Split('\n')[1]));
    }

    [Fact]
    public void The_page_for_compiler_writers_shows_what_happens()
    {
        using var folder = new TempFolder();
        string[] blocks = File.ReadAllText(Checkout.PathOf("docs", "compilers.md")).Split("```\n");

        CommandResult result = Command.Run("run", folder.Write("prog.krm", blocks[3]));

        Assert.Equal(blocks[5], $"$ karma run prog.krm\n{result.Output}{result.Error}");
    }
}
