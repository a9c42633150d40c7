using KarmaJit.Runtime.Execution;

namespace KarmaJit.Engines.Jit;

/// <summary>Compiles whatever the guest reaches, while the guest waits.</summary>
internal sealed class EagerJit(CodeCache cache) : RegionSource
{
    // Regions overlap, and patches retire them, so some programs would be compiled without end. Past this much, and
    // twice the program, each further instruction has to be earned by interpreting for about as long as it takes.
    private const int FreeInstructions = 5000;
    private const int InterpretedPerCompiled = 2000;

    // By then the interpreter may have earned another region.
    private const int Wait = 100;

    public override int Threshold => 0;

    public override Region? Find(Machine machine, int attempt, out int retryAfter)
    {
        long earned = machine.Dispatcher!.Interpreted / InterpretedPerCompiled;
        lock (cache.Compiling)
        {
            bool mayCompile = cache.Statistics.Instructions <= FreeInstructions + (2L * machine.Layout.CodeSize) + earned;
            Region? region = cache.Find(machine, machine.Pc, attempt)
                ?? (mayCompile ? cache.Compile(new LiveMachine(machine, profile: null), Job.At(machine, attempt)) : null);
            retryAfter = region is null ? Wait : 0;
            return region;
        }
    }
}
