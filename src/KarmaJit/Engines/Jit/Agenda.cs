using KarmaJit.Runtime.Execution;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// Decides what one run compiles next: the function in which the interpreter is busiest. A hot address is best served
/// by a region for its whole function, or by a wider version of a region that the function has; only failing those
/// does it get one of its own. One thread at a time may use it.
/// </summary>
internal sealed class Agenda(ExecutionProfile? profile)
{
    // A function that has been called this often is likely to be called again.
    private const int MinCalls = 8;

    // Compiling a region again has to be earned: by one report of heat for so many of its instructions.
    private const int InstructionsPerReport = 64;

    private readonly Dictionary<int, Spot> _spots = [];
    private readonly Dictionary<int, Function> _functions = [];
    private readonly List<Function> _warm = [];

    /// <summary>Notes that the interpreter has again arrived many times at a job's entry.</summary>
    public void Report(Job job)
    {
        if (!_spots.TryGetValue((int)job.Entry, out Spot? spot))
        {
            uint start = profile?.FunctionAround(job.Entry) ?? job.Entry;
            if (!_functions.TryGetValue((int)start, out Function? function))
            {
                _functions[(int)start] = function = new Function(start);
            }

            _spots[(int)job.Entry] = spot = new Spot(function);
            function.Spots.Add(spot);
        }

        spot.Job = job;
        spot.Reports++;
        if (spot.Function.Reports++ == 0)
        {
            _warm.Add(spot.Function);
        }
    }

    /// <summary>
    /// The jobs to try for the hottest address, the best first, or null if nothing is worth compiling.
    /// </summary>
    public List<Job>? Take()
    {
        Function? best = null;
        foreach (Function function in _warm)
        {
            best = !function.IsTaken && function.Urgency > (best?.Urgency ?? 0) ? function : best;
        }

        if (best is null)
        {
            return null;
        }

        Spot hottest = best.Spots[0];
        best.Spots.ForEach(spot => hottest = spot.Reports > hottest.Reports ? spot : hottest);
        best.IsTaken = true;

        Job own = hottest.Job!;
        List<Job> jobs = [];
        if (own.Attempt == 0 && !best.IsFull && !Holds(best.Widest, own.Entry))
        {
            if (profile is not null && profile.WasCalled(best.Start) && profile.ArrivalsAt(best.Start) >= MinCalls)
            {
                Propose(best.Start);
            }

            Propose(best.Widest?.Entry ?? own.Entry);
        }

        return [.. jobs, own];

        void Propose(uint entry)
        {
            if (entry != own.Entry && !jobs.Exists(job => job.Entry == entry))
            {
                Job known = _spots.TryGetValue((int)entry, out Spot? spot) ? spot.Job! : new Job(entry, 0, null);
                jobs.Add(known with { Wanted = own.Entry });
            }
        }
    }

    /// <summary>
    /// Notes that what was taken for an address is done with, and that the machine has its region, if any.
    /// </summary>
    public void Finish(uint address, Region? region)
    {
        Function function = _spots[(int)address].Function;
        (function.IsTaken, function.Reports) = (false, 0);
        function.Spots.ForEach(spot => spot.Reports = 0);
        _warm.Remove(function);

        // A region that was meant to hold the address has had to be cut down, and another try would fare no better.
        function.IsFull |= region is not null && region.Entry != address && !region.Bakes(address);
        if (region is not null && (region.Entry == function.Start || region.BakedCells.Length >= function.WidestSize))
        {
            function.Widest = region;
        }
    }

    private static bool Holds(Region? region, uint address) => region is not null && region.Bakes(address);

    private sealed class Spot(Function function)
    {
        public Function Function => function;

        public Job? Job { get; set; }

        public int Reports { get; set; }
    }

    private sealed class Function(uint start)
    {
        public uint Start => start;

        public List<Spot> Spots { get; } = [];

        public int Reports { get; set; }

        public bool IsTaken { get; set; }

        public bool IsFull { get; set; }

        public Region? Widest { get; set; }

        public int WidestSize => Widest?.BakedCells.Length ?? 0;

        public int Urgency => IsFull ? Reports : Reports / (1 + (WidestSize / InstructionsPerReport));
    }
}
