using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Tools.Grading;

/// <summary>A folder with two cases of adding, which multiplying passes the first of.</summary>
public abstract class Classroom : IDisposable
{
    private protected Classroom()
    {
        Folder.Write("cases/a.in", "2 2");
        Folder.Write("cases/a.out", "4");
        Folder.Write("cases/b.in.txt", "2 3");
        Folder.Write("cases/b.out", "5");
    }

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected string Student(string name, string operation = "add") =>
        Folder.Write($"class/{name}/sum.krm", Programs.Sum.Replace("add", operation));

    private protected CommandResult Grade(string[] programs, params string[] options) =>
        Command.Run(["test", .. programs, "--cases", Folder.PathOf("cases"), .. options]);

    /// <summary>Starts a script in the folder, where <c>"$@"</c> is a real <c>karma test --cases cases</c>.</summary>
    private protected ChildProcess Shell(string script) => ChildProcess.Start(
        "sh",
        ["-c", $"cd \"$0\" || exit; {script}", Folder.Root, .. Karma, "test", "--cases", "cases"]);

    private static string[] Karma => [ChildProcess.DotnetHost, ChildProcess.KarmaDll];
}
