namespace KarmaJit.Tests.Support;

internal static class Soon
{
    /// <summary>
    /// A token that a thread of its own cancels. A timer would need the thread pool, which other tests can keep busy
    /// for longer than a guest's loop lasts.
    /// </summary>
    public static CancellationToken Cancelled(int milliseconds)
    {
        var source = new CancellationTokenSource();
        new Thread(() =>
        {
            Thread.Sleep(milliseconds);
            source.Cancel();
        }).Start();
        return source.Token;
    }
}
