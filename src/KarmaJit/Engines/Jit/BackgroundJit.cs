using System.Diagnostics;
using System.Runtime.ExceptionServices;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// Compiles what is hot on another thread while the interpreter carries on. The first region takes tens of milliseconds,
/// most of it loading the compiler, and a program that ends sooner never waits for it.
/// </summary>
internal sealed class BackgroundJit(CodeCache cache) : RegionSource, IDisposable
{
    // Loading the compiler slows the interpreter by a few milliseconds even from another core, which a very short run would feel.
    private const int PatienceMilliseconds = 20;

    private readonly long _start = Stopwatch.GetTimestamp();
    private LiveMachine? _view;
    private Region? _ready;
    private volatile ExceptionDispatchInfo? _failure;

    // By then a loop has cost the interpreter some tens of microseconds, and is likely to go on.
    public override int Threshold => 1000;

    public override Region? Collect()
    {
        _failure?.Throw();
        return _ready is null ? null : Interlocked.Exchange(ref _ready, null);
    }

    public override Region? Find(Machine machine, int attempt, out int retryAfter)
    {
        retryAfter = Threshold;
        Region? region = cache.Find(machine, attempt);
        if (region is null && _ready is null && Stopwatch.GetElapsedTime(_start).TotalMilliseconds >= PatienceMilliseconds && cache.Compiling.Wait(0))
        {
            LiveMachine view = _view = new LiveMachine(machine);
            new Thread(() => Compile(view, attempt)) { IsBackground = true }.Start();
        }

        return region;
    }

    public void Dispose() => _view?.Close();

    private void Compile(LiveMachine view, int attempt)
    {
        try
        {
            Volatile.Write(ref _ready, cache.Compile(view, attempt));
        }
        catch (Exception failure)
        {
            // On this thread it would take the whole process down, and other machines with it.
            _failure = ExceptionDispatchInfo.Capture(failure);
        }
        finally
        {
            cache.Compiling.Release();
        }
    }
}
