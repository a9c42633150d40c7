using KarmaJit.Cli.Shell;
using KarmaJit.Cli.Verbs;
using KarmaJit.Runtime;
using KarmaJit.Runtime.IO;
using KarmaJit.Sources;

namespace KarmaJit.Cli;

/// <summary>The <c>karma</c> command, from its arguments to its exit status.</summary>
internal static class KarmaCommand
{
    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            // With too little room, even loading the parser would fail, and without a word of why.
            if (args is ["test", ..])
            {
                AddressSpace.Require();
            }

            return PlainRun.TryParse(args) is { } request
                ? request.Execute(terminal)
                : CommandLine.Invoke(args, terminal);
        }
        catch (DiagnosticException refusal)
        {
            terminal.Report(refusal.Diagnostics);
            return refusal.Status;
        }
        catch (PlatformNotSupportedException lack)
        {
            return Fail(terminal, lack.Message, ExitStatus.Unavailable);
        }
        catch (OutOfMemoryException)
        {
            return Fail(terminal, "out of memory", ExitStatus.Unavailable, AddressSpace.Help);
        }
        catch (UnreadableInputException failure)
        {
            return Fail(terminal, "cannot read the input: " + failure.Message, ExitStatus.CannotRead);
        }
        catch (IOException failure) when (GuestOutput.IsClosedPipe(failure))
        {
            return ExitStatus.ClosedPipe;
        }
        catch (IOException failure)
        {
            // Named files report their own failures, which leaves standard output.
            return Fail(terminal, "cannot write the output: " + failure.Message, ExitStatus.CannotWrite);
        }
    }

    private static int Fail(Terminal terminal, string message, int status, string? help = null)
    {
        terminal.Report([new Diagnostic(DiagnosticException.Command, message) { Help = help }]);
        return status;
    }
}
