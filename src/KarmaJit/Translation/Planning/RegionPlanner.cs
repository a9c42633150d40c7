namespace KarmaJit.Translation.Planning;

internal enum Inlining
{
    None,

    /// <summary>Like <see cref="Sparing"/>, but outside loops only tiny functions and recursive ones.</summary>
    InLoops,

    /// <summary>Small functions, in a loop or not: for a large program of which nothing is known to be hot.</summary>
    Sparing,
    Full,
}

/// <summary>
/// Chooses what a region holds: the loop or function at its entry, then copies of the functions that it calls, those in
/// the deepest loops first. A region has one entry, so its loops are the natural ones that RyuJIT optimises.
/// </summary>
/// <param name="entries">The program.</param>
/// <param name="budget">The instructions that the region may hold.</param>
/// <param name="maxSize">The same with copies.</param>
/// <param name="inlining">Which of the functions that it calls it may hold copies of.</param>
/// <param name="invertLoops">Whether to repeat a loop's test at its end.</param>
internal sealed class RegionPlanner(EntryDecoder entries, int budget, int maxSize, Inlining inlining, bool invertLoops)
{
    private readonly CallGraph _calls = entries.Calls;
    private readonly List<CallSite> _sites = [];
    private readonly Dictionary<int, Activation> _recursive = [];
    private uint _entry;
    private int _size;
    private int _weight;
    private int _maxWeight;
    private int _depthOfCalls;
    private bool _hasCopies;
    private bool _hasInverted;

    /// <param name="entry">The region's entry.</param>
    /// <param name="last">
    /// If known, the last block of the loop that the entry heads, and to which the region keeps.
    /// </param>
    /// <param name="admits">Says whether the region may hold a block of the entry's procedure.</param>
    public RegionPlan Plan(uint entry, uint? last, Predicate<GuestBlock> admits)
    {
        GuestBlock first = entries.BlockAt(_entry = entry, last);
        List<GuestBlock> blocks = BlockChoice.From(first, budget, _calls.StartsFunction(entry), admits);
        Activation root = Copy(first, blocks, depth: 0, isInlined: false);
        entries.NoteUsed(_size);
        _weight = inlining == Inlining.None ? 0 : _calls.WeightOf(blocks);
        _maxWeight = Math.Max(Policy.MaxWeightWithCopies, _weight + (_weight / 4));
        if (inlining != Inlining.None && _sites.Count > 0 && root.HasReturn && _calls.IsRecursive(entry))
        {
            root.IsRecursive = true;
            _recursive[(int)entry] = root;
        }

        while (_sites.Count > 0)
        {
            int deepest = 0;
            for (int i = 1; i < _sites.Count; i++)
            {
                deepest = _sites[i].Urgency > _sites[deepest].Urgency ? i : deepest;
            }

            CallSite site = _sites[deepest];
            _sites.RemoveAt(deepest);
            Connect(site);
        }

        var plan = new RegionPlan(root.Entry, [], _size)
        {
            HasCopies = _hasCopies,
            HasInvertedLoops = _hasInverted,
            DepthOfCalls = _depthOfCalls,
        };
        plan.PutInOrder();
        return plan;
    }

    private Activation Copy(GuestBlock first, List<GuestBlock> blocks, int depth, bool isInlined)
    {
        var copies = new Dictionary<GuestBlock, PlanNode>();
        blocks.ForEach(block => copies[block] = new PlanNode(block) { IsInlined = isInlined });
        var activation = new Activation(copies[first]);
        var junctions = new List<PlanNode>();
        foreach (GuestBlock block in blocks)
        {
            _size += block.Size;
            PlanNode node = copies[block];
            List<PlanNode> successors =
                block.Successors.FindAll(copies.ContainsKey).ConvertAll(successor => copies[successor]);
            node.HasPrunedPaths = block.HasPrunedPaths && successors.Count == block.Successors.Count;
            switch (block.Last.Kind)
            {
                case FlowKind.Return:
                    node.Targets.Add(activation.Returns);
                    activation.HasReturn = true;
                    break;
                case FlowKind.Call:
                    node.Continuation = successors.Count > 0 ? successors[0] : null;
                    bool isTiny = _calls.TinyWeightOfCall(block.Last) is not null;
                    _sites.Add(new CallSite(node, activation, depth + block.Loops.Count, isTiny));
                    break;
                case FlowKind.Jump when successors.Count > 2:
                    node.Targets.Add(JunctionTo(successors, junctions, node.HasPrunedPaths));
                    break;
                default:
                    node.Targets.AddRange(successors);
                    break;
            }
        }

        foreach (GuestBlock header in invertLoops ? blocks.FindAll(block => block.Heads is not null) : [])
        {
            int copied = LoopInversion.Apply(header.Heads!, copies, maxSize - _size);
            (_size, _hasInverted) = (_size + copied, _hasInverted || copied > 0);
        }

        return activation;
    }

    private static PlanNode JunctionTo(List<PlanNode> targets, List<PlanNode> known, bool isPruned)
    {
        // A region may have hundreds of tables, and their first cases tell most of them apart.
        PlanNode? junction = known.Find(other => other.Targets.Count == targets.Count
            && other.Targets.Contains(targets[0]) && targets.TrueForAll(other.Targets.Contains));
        if (junction is null)
        {
            known.Add(junction = new PlanNode(null) { HasPrunedPaths = isPruned });
            junction.Targets.AddRange(targets);
        }

        return junction;
    }

    private void Connect(CallSite site)
    {
        PlanNode call = site.Node;
        uint[] targets = call.Block!.Last.Targets;
        if (inlining != Inlining.None && call.Continuation is not null && targets.Length <= Policy.MaxInlinedTargets)
        {
            foreach (uint target in targets)
            {
                if (call.TargetAt(target) is null && CopyFor(site, target) is { } callee)
                {
                    _hasCopies = true;
                    call.Targets.Add(callee.Entry);
                    callee.Returns.Targets.Add(call.Continuation);
                }
            }
        }

        call.CallsOut = call.Block.Last.IsComputed || targets.Length != 1 || call.Targets.Count == 0;
        _depthOfCalls = Math.Max(_depthOfCalls, call.CallsOut ? site.Depth : 0);
    }

    /// <summary>The copy of a function that a call will jump to, or null if the call is to leave the region.</summary>
    private Activation? CopyFor(CallSite site, uint target)
    {
        // A tiny function's weight has been counted with its caller's.
        if (site.IsTiny)
        {
            return Enter(site, _calls.FunctionAt(target, Policy.TinyWeight)!);
        }

        if (!IsFrequent(site))
        {
            return null;
        }

        if (site.Caller.IsRecursive && (_recursive.ContainsKey((int)target) || _calls.IsRecursive(target)))
        {
            return SharedCopyFor(site, target);
        }

        bool isRepeated = site.Depth > 0 || site.Caller.IsRecursive;
        int limit = isRepeated && inlining == Inlining.Full ? Policy.MaxInlinedInLoop : Policy.MaxInlined;
        if ((inlining == Inlining.InLoops && site.Depth == 0) || site.Caller.IsWithin(target)
            || Affordable(target, limit) is not { } callee || _calls.IsRecursive(target))
        {
            return null;
        }

        // Even a function that weighs nothing has to count, or a chain of them would be copied to its end.
        _weight += Math.Max(Policy.MinWeightOfCopy, _calls.WeightOf(callee.Blocks));
        return Enter(site, callee);
    }

    /// <summary>
    /// Recursive functions share one copy each, and their returns tell the callers apart by address alone.
    /// </summary>
    private Activation? SharedCopyFor(CallSite site, uint target)
    {
        if (_recursive.TryGetValue((int)target, out Activation? shared))
        {
            return shared.Returns.TargetAt(site.Node.Continuation!.Block!.Start) is null ? shared : null;
        }

        if (Affordable(target, Policy.MaxCycleWeight) is not { } callee || Enter(site, callee) is not { } copy)
        {
            return null;
        }

        _weight += _calls.WeightOf(callee.Blocks);
        copy.IsRecursive = true;
        copy.Returns.Call = null;
        return _recursive[(int)target] = copy;
    }

    private Procedure? Affordable(uint function, int limit)
    {
        limit = Math.Min(limit, _maxWeight - _weight);
        if (limit <= 0 || _calls.FunctionAt(function, limit) is not { } callee)
        {
            return null;
        }

        int weight = _calls.WeightOf(callee.Blocks);
        return weight <= limit && (callee.Loops.Count == 0 || weight <= Policy.MaxInlinedWithLoops) ? callee : null;
    }

    private bool IsFrequent(CallSite site) =>
        _calls.Code.Profile is not { } profile
        || profile.ArrivalsAt(site.Node.Block!.Last.Next)
            >= Math.Min(profile.ArrivalsAt(_entry) / Policy.MaxArrivalsPerCall, Policy.ManyCalls);

    private Activation? Enter(CallSite site, Procedure callee)
    {
        if (_size + _calls.SizeWithTinyCalls(callee) > maxSize)
        {
            return null;
        }

        int depth = site.Caller.IsRecursive ? site.Depth + 1 : site.Depth;
        Activation activation = Copy(callee.Entry, callee.Blocks, depth, isInlined: true);
        activation.Caller = site.Caller;
        activation.Returns.Call = site.Node;
        return activation;
    }

    /// <summary>One copy of a function.</summary>
    private sealed class Activation(PlanNode entry)
    {
        public PlanNode Entry { get; } = entry;

        public PlanNode Returns { get; } = new(null) { Returns = true };

        public Activation? Caller { get; set; }

        public bool HasReturn { get; set; }

        public bool IsRecursive { get; set; }

        public bool IsWithin(uint function) => Entry.Block!.Start == function || Caller?.IsWithin(function) == true;
    }

    private sealed class CallSite(PlanNode node, Activation caller, int depth, bool isTiny)
    {
        public PlanNode Node { get; } = node;

        public Activation Caller { get; } = caller;

        /// <summary>The number of loops around it.</summary>
        public int Depth { get; } = depth;

        public bool IsTiny { get; } = isTiny;

        /// <summary>Where room is short, tiny functions gain the most from it.</summary>
        public int Urgency => IsTiny ? int.MaxValue : Depth;
    }
}
