using KarmaJit.Runtime.Execution;

namespace KarmaJit.Engines.Jit;

/// <summary>Compiles whatever the guest reaches, while the guest waits.</summary>
internal sealed class EagerJit(CodeCache cache) : RegionSource
{
    public override int Threshold => 0;

    public override Region? Find(Machine machine, int attempt, out int retryAfter)
    {
        retryAfter = 0;
        cache.Compiling.Wait();
        try
        {
            return cache.Find(machine, attempt) ?? cache.Compile(new LiveMachine(machine), attempt);
        }
        finally
        {
            cache.Compiling.Release();
        }
    }
}
