namespace KarmaJit.Tests.Support;

internal static class SmallStack
{
    /// <summary>Does some work on a thread with 128 KB of stack, as a host's may be.</summary>
    public static T Run<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        var thread = new Thread(task.RunSynchronously, maxStackSize: 128 << 10);
        thread.Start();
        thread.Join();
        return task.GetAwaiter().GetResult();
    }
}
