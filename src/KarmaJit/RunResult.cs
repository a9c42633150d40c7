using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;

namespace KarmaJit;

/// <summary>How a run ended. It keeps nothing of the machine or of the compiled code alive.</summary>
public sealed class RunResult
{
    internal RunResult(Machine machine, SourceMap? map, long? steps, string notes)
    {
        Ending ending = machine.Ending!;
        Outcome = ending.Kind switch
        {
            EndingKind.Exited => RunOutcome.Exited,
            EndingKind.Fault => RunOutcome.Fault,
            EndingKind.StepLimit => RunOutcome.StepLimit,
            EndingKind.TimeLimit => RunOutcome.TimeLimit,
            EndingKind.OutputLimit => RunOutcome.OutputLimit,
            EndingKind.Cancelled => RunOutcome.Cancelled,
            EndingKind.InputFailed => RunOutcome.InputFailed,
            _ => RunOutcome.OutputFailed,
        };
        Status = ending.Status;
        Cause = ending.Cause;
        Address = ending.Address;
        Messages = notes + EndingText.Of(machine, map);
        Steps = steps;
        Registers = [.. Enumerable.Range(0, machine.RegisterCount).Select(machine.GetRegister)];
    }

    /// <summary>Reads what <see cref="Write"/> wrote, as part of a <see cref="SavedState"/>.</summary>
    internal RunResult(BinaryReader reader, int registers)
    {
        Outcome = (RunOutcome)reader.ReadByte();
        Status = reader.ReadInt32();
        Cause = reader.ReadString();
        Address = reader.ReadInt64();
        Messages = reader.ReadString();
        Steps = reader.ReadInt64() is >= 0 and long steps ? steps : null;
        Registers = [.. Enumerable.Range(0, registers).Select(_ => reader.ReadUInt64())];
    }

    /// <summary>What ended the run.</summary>
    public RunOutcome Outcome { get; }

    /// <summary>The exit status that <c>karma run</c> would end with: the guest's own if it exited.</summary>
    public int Status { get; }

    /// <summary>A phrase such as "division by zero"; empty if the program exited.</summary>
    public string Cause { get; }

    /// <summary>The instruction that ended the run or, after a limit, the one that would have come next.</summary>
    public long Address { get; }

    /// <summary>
    /// What <c>karma run</c> would write on standard error, such as a fault with its source line and backtrace.
    /// </summary>
    public string Messages { get; }

    /// <summary>
    /// The instructions begun. Null unless a step limit, a timeout, a cancellable token or the interpreter had them
    /// counted.
    /// </summary>
    public long? Steps { get; }

    /// <summary>The final values of the registers.</summary>
    public IReadOnlyList<ulong> Registers { get; }

    internal void Write(BinaryWriter writer)
    {
        writer.Write((byte)Outcome);
        writer.Write(Status);
        writer.Write(Cause);
        writer.Write(Address);
        writer.Write(Messages);
        writer.Write(Steps ?? -1);
        foreach (ulong register in Registers)
        {
            writer.Write(register);
        }
    }
}
