using System.Diagnostics;
using System.Runtime.ExceptionServices;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// Compiles what is hot on other threads while the interpreter carries on. The first region takes tens of milliseconds,
/// most of it loading the compiler, and a program that ends sooner never waits for it.
/// </summary>
internal sealed class BackgroundJit(CodeCache cache, Team? team = null) : JitSource, IDisposable
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private Compiler? _compiler;

    public override int Threshold => Tiering.ArrivalsPerReport;

    public void Dispose() => _compiler?.Stop();

    protected override JitRegion? Find(Machine machine, Job job, out int retryAfter)
    {
        retryAfter = Threshold;
        JitRegion? region = cache.Find(machine, job);
        if (region is null && Stopwatch.GetElapsedTime(_start).TotalMilliseconds >= Tiering.PatienceMilliseconds)
        {
            (_compiler ??= new Compiler(cache, machine, team ?? Team.Shared)).Add(job, isRevision: false);
        }

        return region;
    }

    protected override JitRegion? Revise(Machine machine, Job job)
    {
        JitRegion? region = cache.Find(machine, job);
        if (region is null)
        {
            (_compiler ??= new Compiler(cache, machine, team ?? Team.Shared)).Add(job, isRevision: true);
        }

        return region;
    }

    protected override JitRegion? TakeFinished() => _compiler?.TakeFinished();

    private sealed class Compiler(CodeCache cache, Machine machine, Team team)
    {
        private readonly object _gate = new();
        private readonly LiveMachine _view = new(machine, machine.Profile);
        private readonly ExecutionProfile? _profile = machine.Profile;
        private readonly Queue<Result> _results = [];
        private readonly List<Job> _earlyRevisions = [];
        private volatile ExceptionDispatchInfo? _failure;
        private volatile bool _needsWorker;

        // Null until the program has been analysed, which the guest does not wait for.
        private Agenda? _agenda;
        private bool _isAnalysing;
        private int _ownWorkers;

        public void Add(Job job, bool isRevision)
        {
            lock (_gate)
            {
                if (!isRevision)
                {
                    _agenda?.Report(job);
                }
                else if (_agenda is null)
                {
                    _earlyRevisions.Add(job);
                }
                else
                {
                    _agenda.Revise(job);
                }

                StartWorker();
            }
        }

        public JitRegion? TakeFinished()
        {
            _failure?.Throw();
            lock (_gate)
            {
                while (_results.TryDequeue(out Result? result))
                {
                    _agenda!.Finish(result.Address, result.Region);
                    if (result.Region is not null)
                    {
                        return result.Region;
                    }
                }

                if (_needsWorker)
                {
                    StartWorker();
                }

                return null;
            }
        }

        public void Stop() => _view.Close();

        private void StartWorker()
        {
            // Other runs may have all the workers, and a revision is asked for only once.
            _needsWorker = team.IsFull;
            if (_needsWorker && _ownWorkers == 0)
            {
                team.NoteWaiting();
            }

            List<Job>? jobs = _needsWorker ? null : _agenda?.Take();
            if (jobs is not null || !(_needsWorker || _isAnalysing))
            {
                _isAnalysing = true;
                Interlocked.Increment(ref _ownWorkers);
                team.Join();
                new Thread(() => Work(jobs), DeepWork.StackBytes) { IsBackground = true }.Start();
            }
        }

        private void Work(List<Job>? jobs)
        {
            try
            {
                jobs ??= Analyse();
                while (jobs is not null)
                {
                    JitRegion? region = cache.CompileFirst(_view, jobs);
                    lock (_gate)
                    {
                        _results.Enqueue(new Result(jobs[^1].Entry, region));
                        bool givesWay = team.IsAnyWaiting;
                        _needsWorker |= givesWay;
                        jobs = _view.IsClosed || givesWay ? null : _agenda!.Take();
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
                team.Leave();
                Interlocked.Decrement(ref _ownWorkers);
            }
        }

        private List<Job>? Analyse()
        {
            cache.Front.FunctionAround(0);
            lock (_gate)
            {
                _agenda = new Agenda(cache.Front, _profile);
                _earlyRevisions.ForEach(_agenda.Revise);
                return _agenda.Take();
            }
        }

        private sealed record Result(uint Address, JitRegion? Region);
    }
}
