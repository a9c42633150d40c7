using System.Runtime.ExceptionServices;

namespace KarmaJit.Translation;

/// <summary>
/// Runs work on threads with a large stack. Expressions are walked by recursion, a long region can be one expression,
/// and some platforms give a thread only half a megabyte.
/// </summary>
internal static class DeepWork
{
    public const int StackBytes = 16 << 20;

    /// <summary>Starts one piece of work, which does not keep the process alive.</summary>
    public static Task Start(Action work)
    {
        var task = new Task(work);
        new Thread(task.RunSynchronously, StackBytes) { IsBackground = true }.Start();
        return task;
    }

    /// <summary>Does each of so many pieces of work, on all cores, and throws what one of them threw.</summary>
    public static void ForEach(int count, Action<int> work)
    {
        int taken = -1;
        ExceptionDispatchInfo? failure = null;
        var threads = new Thread[Math.Min(count, Environment.ProcessorCount)];
        for (int i = 0; i < threads.Length; i++)
        {
            (threads[i] = new Thread(Work, StackBytes)).Start();
        }

        Array.ForEach(threads, thread => thread.Join());
        failure?.Throw();

        void Work()
        {
            try
            {
                for (int i; failure is null && (i = Interlocked.Increment(ref taken)) < count;)
                {
                    work(i);
                }
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown);
            }
        }
    }
}
