using System.Text;
using KarmaJit.Cli;
using KarmaJit.Cli.Shell;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Tests.Support;

/// <summary>What a command left behind.</summary>
internal sealed record CommandResult(int Status, string Output, string Error);

/// <summary>
/// Runs the <c>karma</c> command inside the test's process, which is far quicker than <see cref="ChildProcess"/>.
/// </summary>
internal static class Command
{
    public static CommandResult Run(params string[] args) => Run(args, input: "");

    public static CommandResult Run(string[] args, string input, Dictionary<string, string> environment = null)
    {
        var output = new MemoryStream();
        var error = new MemoryStream();
        var console = new GuestConsole(new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error);
        int status = KarmaCommand.Run(args, new Terminal(console, name => environment?.GetValueOrDefault(name)));
        return new CommandResult(
            status, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }
}
