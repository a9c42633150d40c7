using System.Runtime.InteropServices;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// Looks after a machine that has the process to itself: its output appears promptly, survives SIGINT, SIGTERM and
/// SIGHUP, and cannot hold the process past the timeout.
/// </summary>
internal sealed class ProcessGuard : IDisposable
{
    // Quicker than the eye, and too seldom to cost anything.
    private const int FlushMilliseconds = 30;

    // A reader that has stopped reading blocks a flush for good. Give it this long, then go without it.
    private const int GraceMilliseconds = 2000;

    private readonly Machine _machine;
    private volatile bool _finished;

    public ProcessGuard(Machine machine)
    {
        _machine = machine;
        StartThread(Watch);
    }

    public void Dispose() => _finished = true;

    private static Thread StartThread(ThreadStart work)
    {
        var thread = new Thread(work) { IsBackground = true };
        thread.Start();
        return thread;
    }

    // Listening for signals takes a millisecond or two to set up, which the guest's thread need not wait for.
    private void Watch()
    {
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, OnSignal);
        if (_machine.Settings.TimeoutMilliseconds != RunSettings.Unlimited)
        {
            StartThread(EnforceTimeout);
        }

        while (!_finished)
        {
            Thread.Sleep(FlushMilliseconds);
            _machine.Output.Flush();
        }
    }

    private void EnforceTimeout()
    {
        while (_machine.Deadline.Remaining > -GraceMilliseconds)
        {
            Thread.Sleep(GraceMilliseconds / 10);
        }

        if (!_finished)
        {
            _machine.Console.Terminating?.Invoke();
            string circumstance = _machine.Output.HasUndelivered ? " while the output was not being read" : "";
            _machine.Console.WriteError($"karma: stopped: the time limit was reached{circumstance}\n");
            Environment.Exit(ExitStatus.Limit);
        }
    }

    // The signal is not cancelled, so the process then dies of it, as the parent expects.
    private void OnSignal(PosixSignalContext context)
    {
        StartThread(_machine.Output.Flush).Join(GraceMilliseconds);
        _machine.Console.Terminating?.Invoke();
    }
}
