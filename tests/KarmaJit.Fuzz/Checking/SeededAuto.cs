using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Fuzz.Checking;

/// <summary>
/// The default engine with its threads taken out. It chooses and shapes regions in the same way, from the profile, but
/// a seed decides when each is compiled and how long it then takes to arrive. So a failure repeats.
/// </summary>
internal sealed class SeededAuto(CodeCache cache, int threshold, int seed) : RegionSource
{
    private readonly Random _random = new(seed);
    private readonly Queue<(uint Address, Region? Region)> _underWay = [];
    private Agenda? _agenda;

    public override int Threshold => threshold;

    public bool WasCautious { get; private set; }

    public override Region? Collect()
    {
        if (_underWay.Count == 0 || _random.Next(3) == 0)
        {
            return null;
        }

        (uint address, Region? region) = _underWay.Dequeue();
        _agenda!.Finish(address, region);
        return region;
    }

    public override Region? Find(Machine machine, int attempt, out int retryAfter)
    {
        // A program that patches all that is compiled for it would otherwise take up a whole campaign.
        const int MaxInstructions = 10_000;
        retryAfter = _random.Next(threshold + 1);
        WasCautious |= attempt > 0;
        if (cache.Find(machine, machine.Pc, attempt) is { } known)
        {
            return known;
        }

        (_agenda ??= new Agenda(machine.Profile)).Report(Job.At(machine, attempt));
        if (cache.Statistics.Instructions < MaxInstructions && _random.Next(4) > 0 && _agenda.Take() is { } jobs)
        {
            _underWay.Enqueue((jobs[^1].Entry, cache.CompileFirst(new LiveMachine(machine, machine.Profile), jobs)));
        }

        return null;
    }
}
