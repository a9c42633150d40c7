using System.Text;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

// Moving the guest, feeding it typed input, and telling the editor where it stopped.
internal sealed partial class DebugAdapter
{
    // A console cannot send the key itself.
    private const string EndOfInput = "^D";

    // Output is sent in pieces of about this size, so that the guest can be held back between them.
    private const int PieceBytes = 1024;
    private const int WaitMilliseconds = 10;

    private readonly Queue<byte[]> _typed = [];
    private long _flushedLength;
    private bool _isRunning;
    private bool _isPaused;
    private bool _isTerminated;

    private bool MustStop => _isPaused || _isTerminated || _hasLeft;

    private void StartIfReady()
    {
        if (_session is null || !_isConfigured)
        {
            return;
        }

        _events.Send("thread", new { reason = "started", threadId = ThreadId });
        if (_session.Launch is { StopOnEntry: true, NoDebug: false })
        {
            _events.Send("stopped", new { reason = "entry", threadId = ThreadId, allThreadsStopped = true });
        }
        else
        {
            Move(debugger => debugger.Run());
        }
    }

    private object Continue()
    {
        Resume(backwards: false, debugger => debugger.Continue(backwards: false));
        return new { allThreadsContinued = true };
    }

    private void StepOut() => Resume(backwards: false, debugger =>
        Session.Debuggee.Timeline.Depth > 0 ? debugger.Finish(backwards: false) : debugger.Continue(backwards: false));

    private void Step(StepArguments request, bool backwards, bool entersCalls) => Resume(backwards, debugger =>
        !request.IsByInstruction ? debugger.StepLines(1, backwards, entersCalls)
        : entersCalls ? debugger.Step(1, backwards)
        : debugger.Next(1, backwards));

    private void Resume(bool backwards, Func<Debugger, Arrival> move)
    {
        if (_isRunning || _isTerminated || !_isConfigured)
        {
            throw new CommandException(
                _isTerminated ? "the program has ended"
                : _isRunning ? "the program is running"
                : "the program starts with 'configurationDone'");
        }

        _sequels.Enqueue(Session.Debuggee.Machine.Ending is not null && !backwards ? Terminate : () => Move(move));
    }

    private void Move(Func<Debugger, Arrival> move)
    {
        (_isRunning, _isPaused) = (true, false);
        Session.Debuggee.Select(0);
        Arrival arrival = move(Session.Debugger);
        _isRunning = false;
        if (!_hasLeft && !_isTerminated)
        {
            Report(arrival);
        }
    }

    private bool IsInterrupted()
    {
        GuestOutput output = Session.Debuggee.Machine.Output;
        if (output.Length - _flushedLength >= PieceBytes)
        {
            _flushedLength = output.Length;
            output.Flush();
        }

        while (!MustStop && (_connection.HasNews || _events.IsEditorBehind))
        {
            if (_connection.HasNews)
            {
                HandleNext();
            }
            else
            {
                Thread.Sleep(WaitMilliseconds);
            }
        }

        return MustStop;
    }

    private void Type(string line) => _typed.Enqueue(line == EndOfInput ? [] : Encoding.UTF8.GetBytes(line + "\n"));

    private byte[]? ReadTyped()
    {
        if (_typed.Count == 0)
        {
            _events.Say($"The program waits for input. Type a line here, or {EndOfInput} to end it.");
        }

        while (_typed.Count == 0 && !MustStop)
        {
            HandleNext();
        }

        return _typed.TryDequeue(out byte[]? line) ? line : null;
    }

    private void Report(Arrival arrival)
    {
        Machine machine = Session.Debuggee.Machine;
        if (machine.Ending is not null && EndingText.IsNeeded(machine))
        {
            _events.Output("stderr", EndingText.Of(machine, Session.Debuggee.Program.Map));
        }

        if (machine.Ending is { } ending && (ending.Kind == EndingKind.Exited || Session.Launch.NoDebug))
        {
            Terminate();
            return;
        }

        foreach (string cause in new MachineView(Session.Debuggee).Causes(arrival))
        {
            _events.Say(cause);
        }

        (int[] hitBreakpointIds, string? kind) = _breakpoints.Identify(arrival);
        string reason = machine.Ending is not null ? "exception"
            : arrival.WasInterrupted ? "pause"
            : kind ?? (arrival.IsOutOfHistory ? "entry" : "step");
        string? text = machine.Ending?.Cause;
        _events.Send(
            "stopped",
            new { reason, description = text, text, hitBreakpointIds, threadId = ThreadId, allThreadsStopped = true });
        RefreshMemory();
    }

    private object DescribeEnding()
    {
        Ending ending = Session.Debuggee.Machine.Ending ?? throw new CommandException("the program has not ended");
        string exceptionId = ending.Kind == EndingKind.Fault ? "fault" : "stopped";
        return new { exceptionId, description = ending.Cause, breakMode = "always" };
    }

    private void Terminate()
    {
        if (_isTerminated)
        {
            return;
        }

        _isTerminated = true;
        _session?.Debuggee.Machine.Output.Flush();
        if (_session?.Debuggee.Machine.Ending is { } ending)
        {
            _events.Send("exited", new { exitCode = ending.Status });
        }

        _events.Send("terminated");
    }
}
