using KarmaJit.Runtime.Execution;
using KarmaJit.Translation;
using KarmaJit.Translation.Emitting;

namespace KarmaJit.Engines.Jit;

/// <summary>Compiles whatever the guest reaches, while the guest waits.</summary>
internal sealed class EagerJit(CodeCache cache) : JitSource
{
    // By then the interpreter may have earned another region.
    private const int Wait = 100;

    public override int Threshold => 0;

    protected override JitRegion? Find(Machine machine, Job job, out int retryAfter)
    {
        long allowed = Tiering.EagerAllowance(machine.Layout.CodeSize, machine.Dispatcher!.Interpreted);
        JitRegion? region =
            cache.Find(machine, job) ?? (CostOf(cache.Statistics) <= allowed ? Compile(machine, job) : null);
        retryAfter = region is null ? Wait : 0;
        return region;
    }

    // If it cannot be had now, it is asked for again when the guest comes to its entry.
    protected override JitRegion? Revise(Machine machine, Job job)
    {
        machine.Code.Uninstall(job.Entry);
        return null;
    }

    // Even an instruction that leaves no IL has been planned and lifted.
    private static long CostOf(JitStatistics done) =>
        done.IlBytes + (2L * done.Instructions) + ((long)IlMethod.CostOfMethod * done.Regions);

    // RyuJIT cannot be stopped, so at the deadline the guest stops waiting, and leaves the thread to end by itself.
    private JitRegion? Compile(Machine machine, Job job)
    {
        var view = new LiveMachine(machine, profile: null);
        JitRegion? region = null;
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
