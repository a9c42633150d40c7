using KarmaJit.Translation.Emitting;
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

    // The instructions that extra regions, inlined functions and other overlaps may each add: enough for all that a
    // small program could use, and a share of a large one.
    private const int FreeAllowance = 20_000;
    private const double AllowancePerInstruction = 0.08;
    private const int BytesPerInstruction = 16;

    // In a larger program the allowance would give few regions a cautious copy, and those at random.
    private const int MaxWithCautiousCopies = 50_000;

    // A wave's plans are all in memory at once.
    private const int MaxWave = 32;

    private readonly FrontEnd _front;
    private readonly Translator _translator;
    private readonly Func<Request, Func<RegionPlan>, RegionPlan?> _orInterpret;
    private readonly Queue<uint> _needed = [];
    private readonly Queue<uint> _likely;
    private readonly List<Request> _refused = [];
    private readonly Queue<(uint Entry, uint? Last)>[] _extras = [[], [], [], []];
    private readonly HashSet<uint> _requested = [];
    private readonly HashSet<uint[]> _targetLists = [];
    private readonly Dictionary<uint, int> _copies = [];
    private readonly long _allowance;
    private long _inExtras;
    private long _inlined;
    private long _overlapping;

    public ProgramPlanner(
        FrontEnd front,
        Translator translator,
        uint[] roots,
        Func<Request, Func<RegionPlan>, RegionPlan?> orInterpret)
    {
        _orInterpret = orInterpret;
        _front = front;
        _translator = translator;
        _likely = new Queue<uint>(front.LikelyEntries);
        Array.ForEach([front.Entry, .. roots], Need);
        _allowance = FreeAllowance + (long)(AllowancePerInstruction * front.Layout.CodeSize);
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

    /// <summary>About how many instructions will have been translated in the end, counting each copy.</summary>
    public long ExpectedSize => _front.Layout.CodeSize + Math.Min(2 * _allowance, 2L * _front.Layout.CodeSize) + 1;

    /// <summary>Whether it is too large for each extra region to bring others for the code that follows it.</summary>
    private bool IsLarge => _front.Layout.CodeSize > FreeAllowance / 2;

    /// <summary>The next regions to translate; none at the end.</summary>
    public List<(Request Request, RegionPlan Plan)> NextWave()
    {
        List<(Request, RegionPlan)> wave = [];
        _refused.ForEach(Add);
        _refused.Clear();
        AddNeeded();
        bool isCovered = wave.Count == 0;
        while (isCovered && wave.Count < MaxWave && _likely.TryDequeue(out uint entry))
        {
            if (!_copies.ContainsKey(entry))
            {
                Need(entry);
                AddNeeded();
            }
        }

        for (Extra kind = 0; wave.Count == 0 && kind <= Extra.ReturnSite; kind++)
        {
            while (MayAdd(kind) && wave.Count < MaxWave && _extras[(int)kind].TryDequeue(out var extra))
            {
                (uint entry, bool isCautious) = (extra.Entry, kind == Extra.CautiousCopy);
                if (isCautious || _requested.Add(entry))
                {
                    Add(new Request(entry, isCautious) { Last = extra.Last, IsExtra = true });
                }
            }
        }

        return wave;

        void Add(Request request)
        {
            if (_orInterpret(request, () => Plan(request)) is { } plan)
            {
                wave.Add((request, plan));
            }
        }

        void AddNeeded()
        {
            while (wave.Count < MaxWave && _needed.TryDequeue(out uint entry))
            {
                Add(new Request(entry, isCautious: false));
            }
        }
    }

    public void NoteRefused(Request request, RegionPlan plan)
    {
        Count(request, plan, -1);
        _refused.Add(request);
    }

    public void NoteDone(Request request, RegionPlan plan, IlMethod il)
    {
        // Code that is all calls and checks costs several times what its instructions suggest.
        int surcharge = Math.Max(0, (il.Cost / BytesPerInstruction) - plan.Size);
        _inExtras += request.IsExtra ? surcharge : 0;
        _inlined += plan.HasCopies ? surcharge : 0;
        bool isFunction = request.Entry != _front.Entry && plan.Blocks.Any(block => block.Last.Kind == FlowKind.Return);
        if (il.CanMiss && !request.IsCautious && _front.Layout.CodeSize <= MaxWithCautiousCopies)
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

            NeedExits(node, block.Last, mayInterpret: request.IsExtra && IsLarge);
        }
    }

    /// <param name="mayInterpret">
    /// Whether code that some other region holds can do without one that starts there.
    /// </param>
    private void NeedExits(PlanNode node, Flow end, bool mayInterpret)
    {
        uint[] next = end.Continuations;
        bool isKnownTable = next.Length > 2 && node.Targets.Count == 0 && !_targetLists.Add(next);
        if (isKnownTable || _translator.NeverReturnsFrom(end))
        {
            return;
        }

        foreach (uint address in next)
        {
            if (!node.LeadsTo(address) && !(mayInterpret && _copies.ContainsKey(address)))
            {
                Need(address);
            }
        }
    }

    // Without a region, a loop in a function that is called once would be interpreted to its end. The outermost loops
    // of a program seldom overlap, so they are allowed its whole size.
    private bool MayAdd(Extra kind) => _inExtras < _allowance + (kind == Extra.OuterLoop ? _front.Layout.CodeSize : 0);

    private RegionPlan Plan(Request request)
    {
        bool mayOverlap = request.IsExtra || _overlapping < _allowance;
        bool isFunction = _front.StartsFunction(request.Entry);
        Inlining inlining = _inlined >= _allowance ? Inlining.None : IsLarge ? Inlining.Sparing : Inlining.Full;
        RegionPlan plan = _translator.Plan(request, Admits, inlining);
        Count(request, plan, 1);
        foreach (GuestBlock block in plan.Blocks)
        {
            if (block.Last.Kind == FlowKind.Call && _targetLists.Add(block.Last.Targets))
            {
                Array.ForEach(block.Last.Targets, Need);
            }
        }

        return plan;

        bool Admits(GuestBlock block)
        {
            int copies = _copies.GetValueOrDefault(block.Start);
            bool belongs = isFunction || request.IsCautious
                || block.Loops.Exists(loop => loop.Header.Start == request.Entry);
            bool isShortEnd = block.Size <= MaxAlwaysCopied && block.Successors.Count == 0;
            bool isFree = copies < MaxCopies && !_requested.Contains(block.Start);
            return copies == 0 || isShortEnd || (mayOverlap && (belongs || isFree));
        }
    }

    private void Count(Request request, RegionPlan plan, int sign)
    {
        _inExtras += request.IsExtra ? sign * plan.Size : 0;
        foreach (PlanNode node in request.IsExtra ? [] : plan.Nodes)
        {
            if (node is { Block: { } block, IsInlined: false })
            {
                int others = _copies.GetValueOrDefault(block.Start) + Math.Min(sign, 0);
                _copies[block.Start] = others + Math.Max(sign, 0);
                _overlapping += others > 0 ? sign * block.Size : 0;
            }
            else
            {
                _inlined += sign * (node.Block?.Size ?? 0);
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
