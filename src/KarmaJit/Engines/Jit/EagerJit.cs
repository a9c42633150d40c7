using KarmaJit.Runtime.Execution;
using KarmaJit.Translation;
using KarmaJit.Translation.Emitting;

namespace KarmaJit.Engines.Jit;

/// <summary>Compiles whatever the guest reaches, while the guest waits.</summary>
internal sealed class EagerJit(CodeCache cache) : RegionSource
{
    // Regions overlap, and patches retire them, so some programs would be compiled without end. Past so many bytes of
    // IL, each further one has to be earned by interpreting for about as long as it takes to compile.
    private const int FreeBytes = 150_000;
    private const int FreeBytesPerInstruction = 24;
    private const int InterpretedPerByte = 400;

    // By then the interpreter may have earned another region.
    private const int Wait = 100;

    public override int Threshold => 0;

    public override Region? Find(Machine machine, int attempt, out int retryAfter)
    {
        long allowed = FreeBytes + ((long)FreeBytesPerInstruction * machine.Layout.CodeSize)
            + (machine.Dispatcher!.Interpreted / InterpretedPerByte);
        bool mayCompile = cache.Statistics.IlBytes + (IlMethod.CostOfMethod * cache.Statistics.Regions) <= allowed;
        Region? region = cache.Find(machine, machine.Pc, attempt);
        if (region is null && mayCompile)
        {
            region = Compile(machine, Job.At(machine, attempt));
        }

        retryAfter = region is null ? Wait : 0;
        return region;
    }

    // RyuJIT cannot be stopped, so at the deadline the guest stops waiting, and leaves the thread to end by itself.
    private Region? Compile(Machine machine, Job job)
    {
        var view = new LiveMachine(machine, profile: null);
        Region? region = null;
        Task work = DeepWork.Start(() =>
        {
            lock (cache.Compiling)
            {
                region = cache.Find(view, job) ?? cache.Compile(view, job);
            }
        });

        if (!machine.Deadline.Wait(work))
        {
            view.Close();
            return null;
        }

        work.GetAwaiter().GetResult();
        return region;
    }
}
