using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Fuzz.Checking;

/// <summary>
/// The default engine with its threads taken out. It chooses and shapes regions in the same way, from the profile, but
/// a seed decides when each is compiled and how long it then takes to arrive. So a failure repeats.
/// </summary>
internal sealed class SeededAuto(CodeCache cache, int threshold, int seed) : JitSource
{
    // A program that patches all that is compiled for it would otherwise take up a whole campaign.
    private const int MaxInstructions = 10_000;

    private readonly Random _random = new(seed);
    private readonly Queue<(uint Address, JitRegion? Region)> _underWay = [];
    private Agenda? _agenda;

    public override int Threshold => threshold;

    // Programs are short, so they get revisions much sooner than real ones.
    protected override int Patience => 1 + (seed % 8);

    public bool HasRevised { get; private set; }

    protected override JitRegion? TakeFinished()
    {
        if (_underWay.Count == 0 || _random.Next(3) == 0)
        {
            return null;
        }

        (uint address, JitRegion? region) = _underWay.Dequeue();
        _agenda!.Finish(address, region);
        return region;
    }

    protected override JitRegion? Find(Machine machine, Job job, out int retryAfter)
    {
        retryAfter = _random.Next(threshold + 1);
        if (cache.Find(machine, job) is { } known)
        {
            return known;
        }

        (_agenda ??= new Agenda(cache.Front, machine.Profile)).Report(job);
        if (_random.Next(4) > 0)
        {
            CompileNext(machine);
        }

        return null;
    }

    protected override JitRegion? Revise(Machine machine, Job job)
    {
        HasRevised = true;
        _agenda!.Revise(job);
        CompileNext(machine);
        return null;
    }

    private void CompileNext(Machine machine)
    {
        if (cache.Statistics.Instructions < MaxInstructions && _agenda!.Take() is { } jobs)
        {
            _underWay.Enqueue((jobs[^1].Entry, cache.CompileFirst(new LiveMachine(machine, machine.Profile), jobs)));
        }
    }
}
