using KarmaJit.Runtime.Execution;
using KarmaJit.Translation;

namespace KarmaJit.Engines.Jit;

/// <param name="Threshold">The arrivals at an address that make one report of heat.</param>
/// <param name="HeadStart">The steps that are interpreted before the first region.</param>
/// <param name="StepsPerRegion">Those between two regions.</param>
internal sealed record TrainingPace(int Threshold, int HeadStart, int StepsPerRegion);

/// <summary>
/// The default engine with its threads and its clock taken out, so that a run always teaches the same. The guest waits
/// for each region, and the interpreter is given a fixed number of steps between two, in which to gather a profile.
/// </summary>
internal sealed class TrainingJit(CodeCache cache, Training lessons, TrainingPace pace) : JitSource
{
    private Agenda? _agenda;
    private long _nextTurn = pace.HeadStart;

    public override int Threshold => pace.Threshold;

    protected override JitRegion? Find(Machine machine, Job job, out int retryAfter)
    {
        retryAfter = Threshold;
        if (cache.Find(machine, job) is { } known)
        {
            return known;
        }

        (_agenda ??= new Agenda(cache.Front, machine.Profile)).Report(job);
        long interpreted = machine.Dispatcher!.Interpreted;
        if (interpreted < _nextTurn || _agenda.Take() is not { } jobs)
        {
            return null;
        }

        _nextTurn = interpreted + pace.StepsPerRegion;
        JitRegion? region = Compile(machine, jobs);
        _agenda.Finish(jobs[^1].Entry, region);
        return region;
    }

    protected override JitRegion? Revise(Machine machine, Job job) => Compile(machine, [job]);

    private JitRegion? Compile(Machine machine, List<Job> jobs)
    {
        JitRegion? region = null;
        DeepWork.ForEach(1, _ => region = cache.CompileFirst(new LiveMachine(machine, machine.Profile), jobs));
        if (region is not null && region.Entry < machine.Layout.CodeSize)
        {
            lessons.Regions[region.Entry] = region.Job.IsCautious || lessons.Regions.GetValueOrDefault(region.Entry);
            lessons.FailedGuesses.UnionWith(region.Job.FailedGuesses);
        }

        return region;
    }
}
