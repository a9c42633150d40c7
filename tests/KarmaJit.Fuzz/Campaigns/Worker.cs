using System.Text.Json;
using KarmaJit.Fuzz.Checking;

namespace KarmaJit.Fuzz.Campaigns;

/// <summary>One line from a worker: the case that it is at, a failure of that case, or the counts so far.</summary>
internal sealed record Message(long Case, string? Failure = null, Tally? Tally = null);

/// <summary>The process that checks one batch. It ends early at a failure.</summary>
internal static class Worker
{
    public const string Argument = "--worker";

    private const int CasesBetweenTallies = 500;

    public static int Run(string json)
    {
        Batch batch = JsonSerializer.Deserialize<Batch>(json)!;
        var tally = new Tally();
        long number = batch.First;
        bool failed = false;
        for (; !failed && number < batch.First + batch.Count && DateTime.UtcNow < batch.Deadline; number++)
        {
            Send(new Message(number, Tally: number % CasesBetweenTallies == 0 ? tally : null));
            FuzzCase fuzzCase = batch.Case(number);
            if (Checker.Check(fuzzCase, tally) is { } disagreement)
            {
                // Each improvement is sent at once, in case the next attempt hangs or kills the process.
                failed = true;
                Shrinker.Shrink(
                    new Failure(fuzzCase, disagreement), smaller => Send(new Message(number, smaller.ToString())));
            }
        }

        Send(new Message(number - 1, Tally: tally));
        return 0;
    }

    private static void Send(Message message) => Console.WriteLine(JsonSerializer.Serialize(message));
}
