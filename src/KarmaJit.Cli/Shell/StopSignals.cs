using System.Runtime.InteropServices;
using KarmaJit.Runtime;

namespace KarmaJit.Cli.Shell;

/// <summary>
/// Turns the first SIGINT, SIGTERM or SIGHUP into a request to stop, so that a verb can show what it has and tidy up.
/// A second one ends the process, should the first find it stuck.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    // What a shell reports for a process that SIGHUP or SIGTERM ended.
    private const int HungUp = 129;
    private const int Terminated = 143;

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations = [];

    public StopSignals(Terminal terminal)
    {
        if (terminal.Console.IsStandard)
        {
            _registrations =
            [
                Register(PosixSignal.SIGINT, ExitStatus.Cancelled),
                Register(PosixSignal.SIGTERM, Terminated),
                Register(PosixSignal.SIGHUP, HungUp),
            ];
        }
    }

    public CancellationToken Token => _stop.Token;

    /// <summary>The status to end with, once a signal has come.</summary>
    public int Status { get; private set; }

    // The source has no timer to free, and a handler that has begun may still cancel it.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private PosixSignalRegistration Register(PosixSignal signal, int status) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = !_stop.IsCancellationRequested;
            Status = status;
            _stop.Cancel();
        });
}
