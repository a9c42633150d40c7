using System.Diagnostics;
using System.Text.Json;
using KarmaJit.Fuzz.Checking;

namespace KarmaJit.Fuzz.Campaigns;

/// <summary>
/// Hands batches to worker processes. Wrong machine code can loop for ever or kill its process, and then there has to
/// be someone left to say which program did it.
/// </summary>
internal sealed class Campaign(Batch all, int maxFailures)
{
    // A worker lives for one batch, which bounds its memory. Its warm-up costs about a thousand cases.
    private const int BatchSize = 50_000;

    // A case takes milliseconds, and a step of shrinking a few seconds.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly Lock _gate = new();
    private readonly Tally _tally = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private long _handedOut;
    private int _failures;

    private bool IsOver => _failures >= maxFailures || DateTime.UtcNow >= all.Deadline;

    /// <returns>Whether the engines agreed on every program and, in a long run, every pass was reached.</returns>
    public bool Run(int workers)
    {
        int shares = Math.Max(workers, 1);
        long size = Math.Clamp((all.Count + shares - 1) / shares, 1, BatchSize);
        Task.WaitAll(Enumerable.Range(0, shares).Select(_ => Work(size, workers > 0 ? Supervise : RunHere)));
        Console.WriteLine($"{_tally}\n{_failures} failures in {_clock.Elapsed.TotalSeconds:F0} s");
        bool shouldReachAll = all.IsFullMix && _tally.Programs >= PassReach.LongRun;
        string[] idle = shouldReachAll ? [.. PassReach.HardlyReached(_tally)] : [];
        foreach (string pass in idle)
        {
            Console.WriteLine($"FAILED: {pass} rewrote fewer than one program in {PassReach.LeastShare}");
        }

        return _failures == 0 && idle is [];
    }

    private async Task Work(long size, Func<Batch, Task<long>> run)
    {
        while (!IsOver && Interlocked.Add(ref _handedOut, size) - size is var start && start < all.Count)
        {
            long end = all.First + Math.Min(start + size, all.Count);
            for (long next = all.First + start; next < end && !IsOver;)
            {
                next = await run(all with { First = next, Count = end - next }) + 1;
            }
        }
    }

    // Under an emulator there is no dotnet command with which to start a worker.
    private Task<long> RunHere(Batch batch)
    {
        var last = new Message(batch.First);
        Worker.Run(batch, message => last = last.Then(message));
        Record(batch, last);
        return Task.FromResult(last.Case);
    }

    /// <returns>The last case that the worker began.</returns>
    private async Task<long> Supervise(Batch batch)
    {
        using Process worker = Start(batch);
        var last = new Message(batch.First);
        string? death = null;
        try
        {
            while (await worker.StandardOutput.ReadLineAsync().WaitAsync(Patience) is { } line
                && _failures < maxFailures)
            {
                last = last.Then(JsonSerializer.Deserialize<Message>(line)!);
            }

            if (_failures < maxFailures)
            {
                await worker.WaitForExitAsync();
                death = worker.ExitCode == 0 ? null : $"the process died with status {worker.ExitCode}";
            }
        }
        catch (TimeoutException)
        {
            death = $"no end after {Patience.TotalSeconds} s";
        }

        worker.Kill();
        if (last.Failure is null && death is not null)
        {
            last = last with { Failure = new Failure(batch.Case(last.Case), death).ToString() };
        }

        Record(batch, last);
        return last.Case;
    }

    private void Record(Batch batch, Message result)
    {
        lock (_gate)
        {
            _tally.Add(result.Tally ?? new Tally());
            if (result.Failure is not null)
            {
                _failures++;
                Console.WriteLine($"FAILED: {batch.OptionsFor(result.Case)}\n{result.Failure}\n");
            }

            Console.Error.WriteLine($"{_tally.Programs:N0} programs after {_clock.Elapsed.TotalSeconds:F0} s");
        }
    }

    private static Process Start(Batch batch)
    {
        string program = Path.Combine(AppContext.BaseDirectory, typeof(Campaign).Assembly.GetName().Name + ".dll");
        string[] arguments = [program, Worker.Argument, JsonSerializer.Serialize(batch)];
        return Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
    }
}
