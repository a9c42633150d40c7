namespace KarmaJit.Translation.Planning;

internal enum Inlining
{
    None,

    /// <summary>Only small functions, in loops: for a large program of which nothing is known to be hot.</summary>
    Sparing,
    Full,
}

/// <summary>
/// Chooses what a region holds: the loop or function at its entry, then copies of the functions that it calls, those in
/// the deepest loops first. A region has one entry, so its loops are the natural ones that RyuJIT optimises.
/// </summary>
/// <param name="entries">The program.</param>
/// <param name="budget">The instructions that the region may hold.</param>
/// <param name="inlining">Which of the functions that it calls it may hold copies of.</param>
/// <param name="invertLoops">Whether to repeat a loop's test at its end.</param>
internal sealed class RegionPlanner(EntryDecoder entries, int budget, Inlining inlining, bool invertLoops)
{
    // A call between regions costs about as much as twenty instructions. That hardly shows beside a callee of these
    // sizes, and a loop gets better registers in a method of its own.
    private const int MaxInlinedInLoop = 400;
    private const int MaxInlinedWithLoops = 160;
    private const int MaxInlinedOutsideLoops = 40;
    private const int MaxInlinedTargets = 12;

    // Copies may fill a region up to this size, or add a quarter to one that is larger by itself.
    private const int MaxSizeWithCopies = 800;

    // Given a profile, a call is worth a copy if it was made once in so many arrivals at the region's entry.
    private const int MaxArrivalsPerCall = 4;

    // Counts stop growing where code gets compiled, so in a loop this many calls will do whatever the entry's count.
    private const int ManyCalls = 200;

    private readonly CallGraph _calls = entries.Calls;
    private readonly List<CallSite> _sites = [];
    private readonly Dictionary<int, Activation> _recursive = [];
    private uint _entry;
    private int _size;
    private int _limit;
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
        _limit = Math.Min(budget, Math.Max(MaxSizeWithCopies, _size + (_size / 4)));
        bool mayRecurse = _sites.Count > 0 && _size <= MaxSizeWithCopies && root.HasReturn;
        if (inlining != Inlining.None && mayRecurse && _calls.IsRecursive(entry))
        {
            root.IsRecursive = true;
            _recursive[(int)entry] = root;
        }

        while (_sites.Count > 0)
        {
            int deepest = 0;
            for (int i = 1; i < _sites.Count; i++)
            {
                deepest = _sites[i].Depth > _sites[deepest].Depth ? i : deepest;
            }

            CallSite site = _sites[deepest];
            _sites.RemoveAt(deepest);
            Connect(site);
        }

        return new RegionPlan(root.Entry, InOrder(root.Entry), _size)
        {
            HasCopies = _hasCopies,
            HasInvertedLoops = _hasInverted,
        };
    }

    private static List<PlanNode> InOrder(PlanNode entry)
    {
        const int Open = -2;
        var nodes = new List<PlanNode>();
        Visit(entry);
        nodes.Reverse();
        for (int i = 0; i < nodes.Count; i++)
        {
            nodes[i].Order = i;
        }

        return nodes;

        void Visit(PlanNode node)
        {
            node.ClosesCycle |= node.Order == Open;
            if (node.Order != PlanNode.Unvisited)
            {
                return;
            }

            node.Order = Open;
            foreach (PlanNode target in node.Targets)
            {
                Visit(target);
            }

            if (node is { CallsOut: true, Continuation: { } continuation })
            {
                Visit(continuation);
            }

            node.Order = 0;
            nodes.Add(node);
        }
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
            switch (block.Last.Kind)
            {
                case FlowKind.Return:
                    node.Targets.Add(activation.Returns);
                    activation.HasReturn = true;
                    break;
                case FlowKind.Call:
                    node.Continuation = successors.Count > 0 ? successors[0] : null;
                    _sites.Add(new CallSite(node, activation, depth + block.Loops.Count));
                    break;
                case FlowKind.Jump when successors.Count > 2:
                    node.Targets.Add(JunctionTo(successors, junctions));
                    break;
                default:
                    node.Targets.AddRange(successors);
                    break;
            }
        }

        foreach (GuestBlock header in invertLoops ? blocks.FindAll(block => block.Heads is not null) : [])
        {
            int copied = LoopInversion.Apply(header.Heads!, copies, budget - _size);
            (_size, _hasInverted) = (_size + copied, _hasInverted || copied > 0);
        }

        return activation;
    }

    private static PlanNode JunctionTo(List<PlanNode> targets, List<PlanNode> known)
    {
        PlanNode? junction =
            known.Find(other => other.Targets.Count == targets.Count && targets.TrueForAll(other.Targets.Contains));
        if (junction is null)
        {
            known.Add(junction = new PlanNode(null));
            junction.Targets.AddRange(targets);
        }

        return junction;
    }

    private void Connect(CallSite site)
    {
        PlanNode call = site.Node;
        uint[] targets = call.Block!.Last.Targets;
        if (inlining != Inlining.None && call.Continuation is not null && targets.Length <= MaxInlinedTargets
            && IsFrequent(site))
        {
            foreach (uint target in targets)
            {
                if (call.TargetAt(target) is null && Activate(site, target) is { } callee)
                {
                    _hasCopies = true;
                    call.Targets.Add(callee.Entry);
                    callee.Returns.Targets.Add(call.Continuation);
                }
            }
        }

        call.CallsOut = call.Block.Last.IsComputed || targets.Length != 1 || call.Targets.Count == 0;
    }

    /// <summary>The copy of a function that a call will jump to, or null if the call is to leave the region.</summary>
    private Activation? Activate(CallSite site, uint target)
    {
        if (_recursive.TryGetValue((int)target, out Activation? shared))
        {
            bool isNewSite = shared.Returns.TargetAt(site.Node.Continuation!.Block!.Start) is null;
            return site.Caller.IsRecursive && isNewSite ? shared : null;
        }

        int limit = site.Caller.IsRecursive ? MaxSizeWithCopies : site.Depth > 0
            ? MaxInlinedInLoop
            : MaxInlinedOutsideLoops;
        limit = inlining == Inlining.Full ? limit : site.Depth > 0 ? MaxInlinedOutsideLoops : 0;
        if (limit == 0 || _size >= _limit || site.Caller.IsWithin(target)
            || _calls.FunctionAt(target, Math.Min(limit, _limit - _size)) is not { } callee)
        {
            return null;
        }

        if (!_calls.IsRecursive(target))
        {
            return callee.Size <= (callee.Loops.Count > 0 ? MaxInlinedWithLoops : MaxInlinedInLoop)
                ? Enter(site, callee)
                : null;
        }

        // Recursive functions share one copy each, and their returns tell the callers apart by address alone.
        if (site.Caller.IsRecursive)
        {
            _recursive[(int)target] = shared = Enter(site, callee);
            shared.IsRecursive = true;
        }

        return shared;
    }

    private bool IsFrequent(CallSite site)
    {
        if (_calls.Code.Profile is not { } profile)
        {
            return true;
        }

        uint calls = profile.ArrivalsAt(site.Node.Block!.Last.Next);
        return calls >= profile.ArrivalsAt(_entry) / MaxArrivalsPerCall || (site.Depth > 0 && calls >= ManyCalls);
    }

    private Activation Enter(CallSite site, Procedure callee)
    {
        int depth = site.Caller.IsRecursive ? site.Depth + 1 : site.Depth;
        Activation activation = Copy(callee.Entry, callee.Blocks, depth, isInlined: true);
        activation.Caller = site.Caller;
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

    private sealed class CallSite(PlanNode node, Activation caller, int depth)
    {
        public PlanNode Node { get; } = node;

        public Activation Caller { get; } = caller;

        /// <summary>The number of loops around it.</summary>
        public int Depth { get; } = depth;
    }
}
