namespace KarmaJit.Runtime.Machines.Nabla;

// What the tracer and the debugger read beyond the registers of the running context.
internal sealed unsafe partial class NablaMachine
{
    /// <summary>The number of the context whose turn it is.</summary>
    public long RunningContext => _running.Number;

    public uint GlobalStackSize => GlobalSize;

    /// <summary>A register of any context; null if that has ended.</summary>
    public ulong? RegisterOf(long context, int index) =>
        _contexts.Find(each => each.Number == context) is { } found ? (ulong)found.Core->R[index] : null;
}
