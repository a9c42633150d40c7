using System.Runtime.InteropServices;

namespace KarmaJit.Runtime.IO;

/// <summary>Listens for the signals that wake a halted guest.</summary>
internal sealed class WakeSignal : IDisposable
{
    private readonly TaskCompletionSource _received = new();
    private readonly PosixSignalRegistration[] _registrations;

    public WakeSignal()
    {
        // SIGUSR1 has no portable name. Windows has neither signal, and delivers Ctrl+Break as SIGQUIT.
        PosixSignal[] signals = OperatingSystem.IsWindows()
            ? [PosixSignal.SIGQUIT]
            : [PosixSignal.SIGCONT, (PosixSignal)(OperatingSystem.IsLinux() ? 10 : 30)];
        _registrations = Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, OnSignal));
    }

    /// <summary>The signals, as the user would send them.</summary>
    public static string Description =>
        OperatingSystem.IsWindows() ? "Ctrl+Break" : $"SIGCONT or SIGUSR1 (kill -CONT {Environment.ProcessId})";

    public Task Received => _received.Task;

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        _received.TrySetResult();
    }
}
