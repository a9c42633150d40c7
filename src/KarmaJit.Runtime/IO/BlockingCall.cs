namespace KarmaJit.Runtime.IO;

/// <summary>
/// A read or write cannot be cancelled portably. So where a run has a deadline, the call is made on a thread of its
/// own, which can be left behind.
/// </summary>
internal static class BlockingCall
{
    /// <summary>Whether a stream may wait for somebody else. Memory and files never do.</summary>
    public static bool IsPossibleOn(Stream stream) =>
        !stream.CanSeek || stream.GetType().Assembly != typeof(Stream).Assembly;

    public static Task<int> Start(Func<int> call) =>
        Task.Factory.StartNew(call, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
