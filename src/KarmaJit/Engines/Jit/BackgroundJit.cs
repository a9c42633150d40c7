using System.Diagnostics;
using System.Runtime.ExceptionServices;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// Compiles what is hot on other threads while the interpreter carries on. The first region takes tens of milliseconds,
/// most of it loading the compiler, and a program that ends sooner never waits for it.
/// </summary>
internal sealed class BackgroundJit(CodeCache cache) : RegionSource, IDisposable
{
    // Loading the compiler slows the interpreter even from another core, which a very short run would feel.
    private const int PatienceMilliseconds = 20;

    // While much is waiting to be compiled, the guest's own core is better spent on that too.
    private const int MaxWorkers = 6;

    // Over all runs, so that a class's programs do not start a team each.
    private static int _workers;

    private readonly long _start = Stopwatch.GetTimestamp();
    private Compiler? _compiler;

    // By then a loop has cost the interpreter some tens of microseconds, and is likely to go on.
    public override int Threshold => 1000;

    public override Region? Collect() => _compiler?.Collect();

    public override Region? Find(Machine machine, int attempt, out int retryAfter)
    {
        retryAfter = Threshold;
        Region? region = cache.Find(machine, machine.Pc, attempt);
        if (region is null && Stopwatch.GetElapsedTime(_start).TotalMilliseconds >= PatienceMilliseconds)
        {
            (_compiler ??= new Compiler(cache, machine)).Report(Job.At(machine, attempt));
        }

        return region;
    }

    public void Dispose() => _compiler?.Stop();

    private sealed class Compiler(CodeCache cache, Machine machine)
    {
        private readonly Agenda _agenda = new(machine.Profile);
        private readonly LiveMachine _view = new(machine, machine.Profile);
        private readonly Queue<Result> _results = [];
        private volatile ExceptionDispatchInfo? _failure;
        private bool _isStopped;

        public void Report(Job job)
        {
            lock (_agenda)
            {
                _agenda.Report(job);
                if (_workers < Math.Min(Environment.ProcessorCount, MaxWorkers) && _agenda.Take() is { } jobs)
                {
                    Interlocked.Increment(ref _workers);
                    new Thread(() => Work(jobs), DeepWork.StackBytes) { IsBackground = true }.Start();
                }
            }
        }

        public Region? Collect()
        {
            _failure?.Throw();
            lock (_agenda)
            {
                while (_results.TryDequeue(out Result? result))
                {
                    _agenda.Finish(result.Address, result.Region);
                    if (result.Region is not null)
                    {
                        return result.Region;
                    }
                }

                return null;
            }
        }

        public void Stop()
        {
            _view.Close();
            lock (_agenda)
            {
                _isStopped = true;
            }
        }

        private void Work(List<Job>? jobs)
        {
            try
            {
                while (jobs is not null)
                {
                    Region? region = cache.CompileFirst(_view, jobs);
                    lock (_agenda)
                    {
                        _results.Enqueue(new Result(jobs[^1].Entry, region));
                        jobs = _isStopped ? null : _agenda.Take();
                    }
                }
            }
            catch (Exception failure)
            {
                // On this thread it would take the whole process down, and other machines with it.
                _failure = ExceptionDispatchInfo.Capture(failure);
            }
            finally
            {
                Interlocked.Decrement(ref _workers);
            }
        }

        private sealed record Result(uint Address, Region? Region);
    }
}
