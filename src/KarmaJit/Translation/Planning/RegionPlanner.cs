namespace KarmaJit.Translation.Planning;

/// <summary>
/// Chooses what a region holds: the loop or function at its entry, then copies of the functions that it calls, those in
/// the deepest loops first. A region has one entry, so its loops are the natural ones that RyuJIT optimises.
/// </summary>
/// <param name="calls">The program.</param>
/// <param name="budget">The instructions that the region may hold.</param>
/// <param name="inline">Whether it may hold copies of the functions that it calls.</param>
/// <param name="invertLoops">Whether to repeat a loop's test at its end.</param>
internal sealed class RegionPlanner(CallGraph calls, int budget, bool inline, bool invertLoops)
{
    // A call between regions costs about as much as twenty instructions. That hardly shows beside a callee of these
    // sizes, and a loop gets better registers in a method of its own.
    private const int MaxInlinedInLoop = 400;
    private const int MaxInlinedWithLoops = 160;
    private const int MaxInlinedOutsideLoops = 40;
    private const int MaxInlinedTargets = 12;

    private readonly List<CallSite> _sites = [];
    private readonly Dictionary<Procedure, Activation> _recursive = [];
    private int _size;

    /// <param name="entry">The region's entry.</param>
    /// <param name="admits">Says whether the region may hold a block of the entry's procedure.</param>
    public RegionPlan Plan(uint entry, Predicate<GuestBlock> admits)
    {
        Procedure procedure = calls.Decode(entry);
        Activation root = Copy(procedure, BlockChoice.From(procedure, budget, admits), depth: 0);
        if (_sites.Count > 0 && calls.IsRecursive(entry))
        {
            root.IsRecursive = true;
            _recursive[calls[entry]] = root;
        }

        while (_sites.Count > 0)
        {
            CallSite site = _sites[0];
            _sites.ForEach(other => site = other.Depth > site.Depth ? other : site);
            _sites.Remove(site);
            Connect(site);
        }

        var nodes = new List<PlanNode>();
        Visit(root.Entry, nodes);
        nodes.Reverse();
        for (int i = 0; i < nodes.Count; i++)
        {
            nodes[i].Order = i;
        }

        return new RegionPlan(root.Entry, nodes, _size);
    }

    private static void Visit(PlanNode node, List<PlanNode> postorder)
    {
        if (node.Arrivals++ > 0)
        {
            return;
        }

        node.Targets.ForEach(target => Visit(target, postorder));
        if (node is { CallsOut: true, Continuation: { } continuation })
        {
            Visit(continuation, postorder);
        }

        postorder.Add(node);
    }

    private Activation Copy(Procedure procedure, List<GuestBlock> blocks, int depth)
    {
        var copies = new Dictionary<GuestBlock, PlanNode>();
        blocks.ForEach(block => copies[block] = new PlanNode(block));
        var activation = new Activation(copies[procedure.Entry]);
        var switchboards = new List<PlanNode>();
        foreach (GuestBlock block in blocks)
        {
            _size += block.Size;
            PlanNode node = copies[block];
            List<PlanNode> successors = block.Successors.FindAll(copies.ContainsKey).ConvertAll(successor => copies[successor]);
            switch (block.Last.Kind)
            {
                case FlowKind.Return:
                    node.Targets.Add(activation.Returns);
                    break;
                case FlowKind.Call:
                    node.Continuation = successors.Count > 0 ? successors[0] : null;
                    _sites.Add(new CallSite(node, activation, depth + block.Loops.Count));
                    break;
                case FlowKind.Jump when successors.Count > 2:
                    node.Targets.Add(SwitchboardTo(successors, switchboards));
                    break;
                default:
                    node.Targets.AddRange(successors);
                    break;
            }
        }

        foreach (GuestBlock header in invertLoops ? blocks.FindAll(block => block.Heads is not null) : [])
        {
            _size += LoopInversion.Apply(header.Heads!, procedure, copies, budget - _size);
        }

        return activation;
    }

    private static PlanNode SwitchboardTo(List<PlanNode> targets, List<PlanNode> known)
    {
        PlanNode? switchboard = known.Find(other => other.Targets.Count == targets.Count && targets.TrueForAll(other.Targets.Contains));
        if (switchboard is null)
        {
            known.Add(switchboard = new PlanNode(null));
            switchboard.Targets.AddRange(targets);
        }

        return switchboard;
    }

    private void Connect(CallSite site)
    {
        PlanNode call = site.Node;
        uint[] targets = call.Block!.Last.Targets;
        if (inline && call.Continuation is not null && targets.Length <= MaxInlinedTargets)
        {
            foreach (uint target in targets)
            {
                if (call.TargetAt(target) is null && Activate(site, target) is { } callee)
                {
                    call.Targets.Add(callee.Entry);
                    callee.Returns.Targets.Add(call.Continuation);
                }
            }
        }

        call.CallsOut = targets.Length != 1 || call.Targets.Count == 0;
    }

    /// <summary>The copy of a function that a call will jump to, or null if the call is to leave the region.</summary>
    private Activation? Activate(CallSite site, uint target)
    {
        Procedure callee = calls[target];
        if (!calls.IsRecursive(target))
        {
            int limit = site.Depth == 0 && !site.Caller.IsRecursive ? MaxInlinedOutsideLoops
                : callee.HasLoops ? MaxInlinedWithLoops
                : MaxInlinedInLoop;
            return callee.Size <= Math.Min(limit, budget - _size) && !site.Caller.IsWithin(target) ? Enter(site, callee) : null;
        }

        // Recursive functions share one copy each, and their returns tell the callers apart by address alone.
        if (!site.Caller.IsRecursive)
        {
            return null;
        }

        if (!_recursive.TryGetValue(callee, out Activation? shared) && callee.Size <= budget - _size)
        {
            _recursive[callee] = shared = Enter(site, callee);
            shared.IsRecursive = true;
        }

        return shared?.Returns.TargetAt(site.Node.Continuation!.Block!.Start) is null ? shared : null;
    }

    private Activation Enter(CallSite site, Procedure callee)
    {
        Activation activation = Copy(callee, callee.Blocks, site.Caller.IsRecursive ? site.Depth + 1 : site.Depth);
        activation.Caller = site.Caller;
        return activation;
    }

    /// <summary>One copy of a function.</summary>
    private sealed class Activation(PlanNode entry)
    {
        public PlanNode Entry { get; } = entry;

        public PlanNode Returns { get; } = new(null);

        public Activation? Caller { get; set; }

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
