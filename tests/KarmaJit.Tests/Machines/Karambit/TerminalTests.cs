using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karambit;

public class TerminalTests
{
    [UnixTheory]
    [InlineData("run", null, 0)]
    [InlineData("run", "TERM", 143)]
    [InlineData("dll", null, 0)]
    [InlineData("dll", "TERM", 143)]
    public void Keys_need_no_Enter_and_the_terminal_is_left_as_it_was(string how, string? signal, int status)
    {
        using var folder = new TempFolder();
        using var terminal = new PseudoTerminal();
        string source = folder.Write(
            "keys.tb", "RENDER\nagain: KEY K\nPRINTC K + 1\nPRINT \"|\"\nIF K <> 113 THEN GOTO again");
        string dll = folder.PathOf("keys.dll");
        Assert.Equal(0, Command.Run("compile", source, "-o", dll).Status);
        string modes = terminal.Modes;

        using ChildProcess game = terminal.Start(how == "dll"
            ? [ChildProcess.DotnetHost, dll]
            : [ChildProcess.DotnetHost, ChildProcess.KarmaDll, "run", source]);
        Assert.Contains("\e[2J\e[H", terminal.Await("\e[K"), StringComparison.Ordinal);
        Assert.True(SpinWait.SpinUntil(() => terminal.Modes != modes, TimeSpan.FromMinutes(1)));
        terminal.Type("a");
        Assert.DoesNotContain("a", terminal.Await("b|"), StringComparison.Ordinal);
        if (signal is null)
        {
            terminal.Type("q");
        }
        else
        {
            game.Signal(signal);
        }

        terminal.Await("\e[?1l\e>");
        Assert.Equal(status, game.Finish().Status);
        Assert.Equal(modes, terminal.Modes);
    }
}
