using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

public sealed class CompiledProcessTests : ProcessTests
{
    private protected override string[] CommandFor(string program, params string[] options)
    {
        using var build = new TempFolder();
        Assert.Equal(
            new(0, "", ""),
            Command.Run(["compile", build.Write("p.krm", program), "-o", build.PathOf("p.dll"), .. options]));
        File.Copy(build.PathOf("p.dll"), Folder.PathOf("p.dll"));
        File.Copy(build.PathOf("p.runtimeconfig.json"), Folder.PathOf("p.runtimeconfig.json"));
        return [ChildProcess.DotnetHost, Folder.PathOf("p.dll")];
    }
}
