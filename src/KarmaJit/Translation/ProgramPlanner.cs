using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation;

/// <summary>
/// Chooses the regions of a compiled program. First come those that cover its code: each function, and each place that
/// a region leaves to. Then, while an allowance lasts, come those that are ways back in from the interpreter.
/// </summary>
internal sealed class ProgramPlanner
{
    // Regions overlap. Beyond a second copy, a block is held only if it is too short to be worth leaving for.
    private const int MaxCopies = 2;
    private const int MaxAlwaysCopied = 24;

    // A small program gets every region that it could use. A large one gets a share more than its own size.
    private const int FreeAllowance = 30_000;
    private const double AllowancePerInstruction = 1.4;

    // A wave's plans are all in memory at once.
    private const int MaxWave = 64;

    private readonly FrontEnd _front;
    private readonly Translator _translator;
    private readonly Func<uint, FrameOffset[]> _frameAt;
    private readonly Queue<uint> _needed = [];
    private readonly Queue<uint> _likely;
    private readonly List<Request> _refused = [];
    private readonly Queue<(uint Entry, uint? Last)>[] _extras = [[], [], [], []];
    private readonly HashSet<uint> _requested = [];
    private readonly HashSet<uint[]> _targetLists = [];
    private readonly Dictionary<uint, int> _copies = [];
    private long _planned;
    private long _copied;

    public ProgramPlanner(FrontEnd front, Translator translator, uint[] roots, Func<uint, FrameOffset[]> frameAt)
    {
        (_front, _translator, _frameAt) = (front, translator, frameAt);
        _likely = new Queue<uint>(front.LikelyEntries);
        Array.ForEach([front.Entry, .. roots], Need);
        Allowance = FreeAllowance + (long)(AllowancePerInstruction * front.Layout.CodeSize);
    }

    /// <summary>The regions that a program can do without, the most useful first.</summary>
    private enum Extra
    {
        OuterLoop,
        InnerLoop,

        /// <summary>For when a region's guesses keep failing.</summary>
        CautiousCopy,

        /// <summary>Calls that nest too deep for the host come back to no waiting region.</summary>
        ReturnSite,
    }

    /// <summary>The instructions, counting each copy, after which no extra region is planned.</summary>
    public long Allowance { get; }

    /// <summary>Whether it is too large for each extra region to bring others for the code that follows it.</summary>
    private bool IsLarge => _front.Layout.CodeSize > FreeAllowance / 4;

    /// <summary>The next regions to translate; none at the end.</summary>
    public List<(Request Request, RegionPlan Plan)> NextWave()
    {
        List<(Request, RegionPlan)> wave = [];
        _refused.ForEach(Add);
        _refused.Clear();
        AddNeeded();
        for (bool isIdle = wave.Count == 0; isIdle && wave.Count < MaxWave && _likely.TryDequeue(out uint entry); AddNeeded())
        {
            if (!_copies.ContainsKey(entry))
            {
                Need(entry);
            }
        }

        for (Extra kind = 0; wave.Count == 0 && kind <= Extra.ReturnSite; kind++)
        {
            while (_planned < Allowance && wave.Count < MaxWave && _extras[(int)kind].TryDequeue(out var extra))
            {
                bool isCautious = kind == Extra.CautiousCopy;
                if (isCautious || _requested.Add(extra.Entry))
                {
                    Add(new Request(extra.Entry, isCautious, _frameAt(extra.Entry)) { Last = extra.Last, IsExtra = true });
                }
            }
        }

        return wave;

        void Add(Request request) => wave.Add((request, Plan(request)));

        void AddNeeded()
        {
            while (wave.Count < MaxWave && _needed.TryDequeue(out uint entry))
            {
                Add(new Request(entry, isCautious: false, _frameAt(entry)));
            }
        }
    }

    public void NoteRefused(Request request, RegionPlan plan)
    {
        Count(plan, -1);
        _refused.Add(request);
    }

    public void NoteDone(Request request, RegionPlan plan, bool canMiss)
    {
        HashSet<uint> held = [.. plan.Blocks.Select(block => block.Start)];
        bool isFunction = request.Entry != _front.Entry && plan.Blocks.Any(block => block.Last.Kind == FlowKind.Return);
        if (canMiss && !request.IsCautious)
        {
            _extras[(int)Extra.CautiousCopy].Enqueue((request.Entry, request.Last));
        }

        foreach (PlanNode node in plan.Nodes)
        {
            if (node.Block is not { } block)
            {
                continue;
            }

            if (block.Heads is { } loop && !node.IsInlined)
            {
                Extra kind = block.Loops.Count == 1 ? Extra.OuterLoop : Extra.InnerLoop;
                _extras[(int)kind].Enqueue((block.Start, IsLarge ? loop.Last : null));
            }

            // Only a function can be deep in calls: the program's top level does not return.
            if (node.CallsOut && isFunction)
            {
                _extras[(int)Extra.ReturnSite].Enqueue((block.Last.Next, null));
            }

            uint[] next = block.Last.Continuations;
            foreach (uint address in next.Length <= 2 || _targetLists.Add(next) ? next : [])
            {
                if (!held.Contains(address) && !(request.IsExtra && IsLarge && _copies.ContainsKey(address)))
                {
                    Need(address);
                }
            }
        }
    }

    private RegionPlan Plan(Request request)
    {
        bool mayOverlap = _planned < Allowance;
        bool isFunction = _front.StartsFunction(request.Entry);
        RegionPlan plan = _translator.Plan(request, Admits, mayCopy: _copied < FreeAllowance + (_front.Layout.CodeSize / 4));
        Count(plan, 1);
        foreach (GuestBlock block in plan.Blocks)
        {
            if (block.Last.Kind == FlowKind.Call && _targetLists.Add(block.Last.Targets))
            {
                Array.ForEach(block.Last.Targets, Need);
            }
        }

        return plan;

        bool Admits(GuestBlock block) =>
            _copies.GetValueOrDefault(block.Start) is var copies && copies == 0 || (mayOverlap && (
                isFunction || request.IsCautious || block.Loops.Exists(loop => loop.Header.Start == request.Entry)
                || (block.Size <= MaxAlwaysCopied && block.Successors.Count == 0)
                || (copies < MaxCopies && !_requested.Contains(block.Start))));
    }

    private void Count(RegionPlan plan, int sign)
    {
        _planned += sign * plan.Size;
        foreach (PlanNode node in plan.Nodes)
        {
            if (node is { Block: { } block, IsInlined: false })
            {
                _copies[block.Start] = _copies.GetValueOrDefault(block.Start) + sign;
            }
            else
            {
                _copied += sign * (node.Block?.Size ?? 0);
            }
        }
    }

    private void Need(uint entry)
    {
        if (_requested.Add(entry))
        {
            _needed.Enqueue(entry);
        }
    }
}
