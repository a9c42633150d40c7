namespace KarmaJit;

/// <summary>
/// A call into a guest ended in a fault, a limit, a cancellation or an exit. The instance can be called again.
/// </summary>
public sealed class GuestException : Exception
{
    internal GuestException(string message, RunResult result)
        : base(message) => Result = result;

    /// <summary>How the call ended, with the registers as they were then.</summary>
    public RunResult Result { get; }
}
