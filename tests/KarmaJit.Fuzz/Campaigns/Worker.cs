using System.Diagnostics;
using System.Text.Json;
using KarmaJit.Fuzz.Checking;

namespace KarmaJit.Fuzz.Campaigns;

/// <summary>One line from a worker: the case that it is at, a failure of that case, or the counts so far.</summary>
internal sealed record Message(long Case, string? Failure = null, Tally? Tally = null)
{
    /// <summary>The latest of all that this message and the next say.</summary>
    public Message Then(Message next) => new(next.Case, next.Failure ?? Failure, next.Tally ?? Tally);
}

/// <summary>The process that checks one batch. It ends early at a failure.</summary>
internal static class Worker
{
    public const string Argument = "--worker";

    private const int CasesBetweenTallies = 500;

    // A compiler that loops for ever may allocate as it goes, and fill the machine before anyone loses patience.
    private const long MaxResidentBytes = 3L << 30;

    public static int Run(string json)
    {
        using var watch = new Timer(_ => EndIfBloated(), null, dueTime: 0, period: 500);
        Run(JsonSerializer.Deserialize<Batch>(json)!, message => Console.WriteLine(JsonSerializer.Serialize(message)));
        return 0;
    }

    public static void Run(Batch batch, Action<Message> send)
    {
        var tally = new Tally();
        long number = batch.First;
        bool failed = false;
        for (; !failed && number < batch.First + batch.Count && DateTime.UtcNow < batch.Deadline; number++)
        {
            send(new Message(number, Tally: number % CasesBetweenTallies == 0 ? tally : null));
            FuzzCase fuzzCase = batch.Case(number);
            if (Checker.Check(fuzzCase, tally) is { } disagreement)
            {
                // Each improvement is sent at once, in case the next attempt hangs or kills the process.
                failed = true;
                Shrinker.Shrink(
                    new Failure(fuzzCase, disagreement), smaller => send(new Message(number, smaller.ToString())));
            }
        }

        send(new Message(number - 1, Tally: tally));
    }

    private static void EndIfBloated()
    {
        if (Environment.WorkingSet > MaxResidentBytes)
        {
            Console.Error.WriteLine($"the worker holds more than {MaxResidentBytes >> 30} GB");
            Process.GetCurrentProcess().Kill();
        }
    }
}
