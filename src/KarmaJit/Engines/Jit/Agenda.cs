using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// Decides what one run compiles next: first the regions that have been found wanting, and then the function in which
/// the interpreter is busiest. A hot address is best served by a region for its whole function, and only failing that
/// does it get one of its own. One thread at a time may use it.
/// </summary>
internal sealed class Agenda(FlowDecoder program, ExecutionProfile? profile)
{
    private readonly Dictionary<int, Spot> _spots = [];
    private readonly Dictionary<int, Function> _functions = [];
    private readonly List<Function> _warm = [];
    private readonly Queue<Job> _revisions = [];

    /// <summary>Notes that the interpreter has again arrived many times at a job's entry.</summary>
    public void Report(Job job)
    {
        if (!_spots.TryGetValue((int)job.Entry, out Spot? spot))
        {
            _spots[(int)job.Entry] = spot = new Spot(job);
            FunctionAround(job.Entry).Spots.Add(spot);
        }

        spot.Job = job;
        spot.Reports++;
        Function function = FunctionAround(job.Entry);
        if (function.Reports++ == 0)
        {
            _warm.Add(function);
        }
    }

    public void Revise(Job job) => _revisions.Enqueue(job);

    /// <summary>The jobs to try for one address, the best first, or null if nothing is worth compiling.</summary>
    public List<Job>? Take()
    {
        if (_revisions.TryDequeue(out Job? revision))
        {
            FunctionAround(revision.Entry).Workers++;
            return [revision];
        }

        Function? best = null;
        foreach (Function function in _warm)
        {
            if (function.Workers == 0 && function.Urgency > (best?.Urgency ?? 0))
            {
                best = function;
            }
        }

        if (best is null)
        {
            return null;
        }

        best.Workers++;
        Job own = best.Hottest.Job;
        bool isCalledOften = profile?.ArrivalsAt(best.Start) >= Tiering.MinCalls
            && (program.StartsFunction(best.Start) || profile.WasCalled(best.Start));
        return isCalledOften && !best.HasRegionAtStart && own.Entry != best.Start
            ? [new Job(best.Start) { Wanted = own.Entry, FailedGuesses = own.FailedGuesses }, own]
            : [own];
    }

    /// <summary>
    /// Notes that what was taken for an address is done with, and that the machine has its region, if any.
    /// </summary>
    public void Finish(uint address, Region? region)
    {
        Function function = FunctionAround(address);
        function.Workers--;
        function.HasRegionAtStart |= region?.Entry == function.Start;
        function.CompiledCells = Math.Max(function.CompiledCells, region?.BakedCells.Length ?? 0);

        // The heat of what it holds, inlined functions included, was that of the time before it.
        _warm.RemoveAll(warm => (warm == function || region?.Bakes(warm.Hottest.Job.Entry) == true) && warm.Cool());
    }

    private Function FunctionAround(uint address)
    {
        uint start = program.FunctionAround(address);
        return _functions.TryGetValue((int)start, out Function? known)
            ? known
            : _functions[(int)start] = new Function(start);
    }

    private sealed class Spot(Job job)
    {
        public Job Job { get; set; } = job;

        public int Reports { get; set; }
    }

    private sealed class Function(uint start)
    {
        public uint Start => start;

        public List<Spot> Spots { get; } = [];

        public int Reports { get; set; }

        /// <summary>How many of its regions are being compiled.</summary>
        public int Workers { get; set; }

        public bool HasRegionAtStart { get; set; }

        /// <summary>The size of its largest region.</summary>
        public int CompiledCells { get; set; }

        public int Urgency => Reports / (1 + (CompiledCells / Tiering.CellsPerReport));

        public Spot Hottest
        {
            get
            {
                Spot hottest = Spots[0];
                Spots.ForEach(spot => hottest = spot.Reports > hottest.Reports ? spot : hottest);
                return hottest;
            }
        }

        public bool Cool()
        {
            Reports = 0;
            Spots.ForEach(spot => spot.Reports = 0);
            return true;
        }
    }
}
