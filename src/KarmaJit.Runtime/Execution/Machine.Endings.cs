using System.Runtime.ExceptionServices;

namespace KarmaJit.Runtime.Execution;

// The ways in which a run ends.
internal abstract partial class Machine
{
    /// <summary>Whether <see cref="Finish"/> has an exception for the host.</summary>
    public bool HasStreamThrown => Output.Failure is not (null or IOException)
        || Input.Failure is not (null or IOException or UnauthorizedAccessException);

    /// <summary>Ends the run normally.</summary>
    public void Exit(uint address, int status) => Ending = new Ending(EndingKind.Exited, status, address, "");

    /// <summary>Ends the run because the input failed, the deadline passed or the run was cancelled.</summary>
    public void Interrupt(uint address) => Ending = Input.Failure is { } failure
        ? new(EndingKind.InputFailed, ExitStatus.CannotRead, address, "cannot read the input: " + failure.Message)
        : Settings.Cancellation.IsCancellationRequested
        ? new(EndingKind.Cancelled, ExitStatus.Cancelled, address, "the run was cancelled")
        : new(EndingKind.TimeLimit, ExitStatus.Limit, address, "the time limit was reached");

    /// <summary>Ends the run because <see cref="Output"/> takes no more.</summary>
    public void EndOutput(uint address)
    {
        if (Output.WasInterrupted)
        {
            Interrupt(address);
            Ending = Ending! with { Cause = Ending.Cause + " while the output was not being read" };
        }
        else if (Output.Failure is not { } failure)
        {
            string cause = $"the output limit of {Settings.MaxOutput} bytes was reached";
            Ending = new Ending(EndingKind.OutputLimit, ExitStatus.Limit, address, cause);
        }
        else
        {
            string cause = "cannot write the output: " + failure.Message;
            Ending = Output.IsClosed
                ? new Ending(EndingKind.OutputClosed, ExitStatus.ClosedPipe, address, "the output was closed")
                : new Ending(EndingKind.OutputFailed, ExitStatus.CannotWrite, address, cause);
        }
    }

    /// <summary>
    /// Delivers the output of a run that has ended, and settles how it did. It throws what a stream has thrown, unless
    /// that is a failure of input or output.
    /// </summary>
    public Ending Finish()
    {
        Output.Flush();
        if (HasStreamThrown)
        {
            ExceptionDispatchInfo.Throw(Output.Failure is null or IOException ? Input.Failure! : Output.Failure);
        }

        if (Output.Failure is not null && Ending!.Kind == EndingKind.Exited)
        {
            EndOutput(Ending.Address);
        }

        return Ending!;
    }

    /// <summary>Ends the run with a fault. It returns false, so that a failed check can be one statement.</summary>
    protected bool Fault(uint address, string cause, string? help = null, bool ranOffTheEnd = false)
    {
        Ending = new(EndingKind.Fault, ExitStatus.Fault, address, cause) { Help = help, RanOffTheEnd = ranOffTheEnd };
        return false;
    }
}
