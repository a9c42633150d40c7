namespace KarmaJit.Runtime.Nabla;

// What the tracer and the debugger read beyond the registers of the running context.
internal sealed unsafe partial class NablaMachine
{
    /// <summary>The number of the context whose turn it is.</summary>
    public long RunningContext => _running.Number;

    public uint GlobalStackSize => GlobalSize;

    /// <summary>A register of any context; null if that has ended.</summary>
    public ulong? GetRegister(long context, int index) => _contexts.Find(each => each.Number == context) is { } found ? (ulong)found.Core->R[index] : null;

    /// <summary>Announces a write to the running context's own stack, which has an address only while the context is resident.</summary>
    private void BeforeLocalStore(uint offset, uint bytes)
    {
        if (WriteObserver is not null && _running.Stack == Memory + LocalsAddress && bytes > 0)
        {
            WriteObserver(LocalsAddress + offset, (int)bytes);
        }
    }
}
