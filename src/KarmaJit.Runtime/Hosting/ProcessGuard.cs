using System.Runtime.InteropServices;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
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
    private readonly Action<string>? _abandoning;

    // The watchdog holds this while it ends the process, so that the run cannot also end by itself.
    private readonly object _ending = new();
    private volatile bool _finished;

    /// <param name="machine">The machine, about to run.</param>
    /// <param name="abandoning">Is told the cause, if the process is ended while the run is stuck.</param>
    public ProcessGuard(Machine machine, Action<string>? abandoning = null)
    {
        _machine = machine;
        _abandoning = abandoning;
        StartThread(Watch);
    }

    public void Dispose()
    {
        lock (_ending)
        {
            _finished = true;
        }
    }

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

        lock (_ending)
        {
            if (!_finished)
            {
                Abandon();
            }
        }
    }

    // Each step may write to the very pipe or terminal on which the run is stuck.
    private void Abandon()
    {
        string cause = "the time limit was reached"
            + (_machine.Output.HasUndelivered ? " while the output was not being read" : "");
        Thread record = StartThread(() => _abandoning?.Invoke(cause));
        StartThread(() =>
        {
            _machine.Console.Terminating?.Invoke();
            _machine.Console.WriteError($"karma: stopped: {cause}\n");
        }).Join(BlockingCall.LastGraceMilliseconds);
        record.Join(GraceMilliseconds);
        Environment.Exit(ExitStatus.Limit);
    }

    // The signal is not cancelled, so the process then dies of it, as the parent expects.
    private void OnSignal(PosixSignalContext context)
    {
        StartThread(_machine.Output.Flush).Join(GraceMilliseconds);
        StartThread(() => _machine.Console.Terminating?.Invoke()).Join(BlockingCall.LastGraceMilliseconds);
    }
}
