using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// A call ended without returning. A compiled class makes this type public in place of the library's exception and its
/// result, and so promises its public members for good.
/// </summary>
internal sealed class CallException : Exception
{
    private readonly Ending _ending;

    internal CallException(Machine machine, SourceMap? map, long? steps, string notes)
        : base(MessageOf(machine, map)) =>
        (_ending, Steps, Messages) = (machine.Ending!, steps, notes + EndingText.Of(machine, map));

    public EndingKind Outcome => _ending.Kind;

    public int Status => _ending.Status;

    public string Cause => _ending.Cause;

    public long Address => _ending.Address;

    public string Messages { get; }

    public long? Steps { get; }

    internal static string MessageOf(Machine machine, SourceMap? map)
    {
        Ending ending = machine.Ending!;
        string place = EndingText.Place(machine.Image, map, ending.Address);
        return ending.Kind switch
        {
            EndingKind.Exited => $"The guest exited with status {ending.Status} at {place}, instead of returning.",
            EndingKind.Fault => $"The guest faulted at {place}: {ending.Cause}.",
            _ => $"The guest was stopped at {place}: {ending.Cause}.",
        };
    }
}
