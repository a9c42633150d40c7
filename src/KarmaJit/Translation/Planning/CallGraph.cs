namespace KarmaJit.Translation.Planning;

/// <summary>A program's instructions and its small functions, decoded as they are asked for.</summary>
/// <param name="decoder">The machine's decoder.</param>
/// <param name="code">The memory.</param>
/// <param name="maxRegionSize">The instructions that one region may hold.</param>
internal sealed class CallGraph(FlowDecoder decoder, CodeView code, int maxRegionSize)
{
    /// <summary>Straight code is cut at each multiple of this, so that regions agree on where blocks start.</summary>
    public const int MaxBlockSize = 256;

    // Not even a simple compiler needs more instructions than this for each unit of weight.
    private const int MaxSizePerWeight = 10;

    private readonly Dictionary<int, Flow> _flows = [];
    private readonly Dictionary<int, Function> _functions = [];

    public CodeView Code => code;

    public int MaxRegionSize => maxRegionSize;

    /// <summary>What decoding all procedures has taken, in units of the work budget.</summary>
    public long Work { get; set; }

    public bool StartsFunction(uint address) =>
        decoder.StartsFunction(address) || code.Profile?.WasCalled(address) == true;

    public Flow FlowAt(uint address) => _flows.TryGetValue((int)address, out Flow? known)
        ? known
        : _flows[(int)address] = decoder.Decode(code, address);

    /// <summary>Whether control has gone, or without a profile may go, from an instruction on to an address.</summary>
    public bool IsTaken(Flow flow, uint next)
    {
        if (flow.Kind == FlowKind.Call)
        {
            return !NeverReturnsFrom(flow);
        }

        // A jump that lands on the next instruction is not counted as one.
        bool isCertain = flow.Kind != FlowKind.Jump || (flow.IsComputed ? next == flow.Next : flow.Targets.Length == 1);
        return isCertain || code.Profile is not { } profile || profile.ArrivalsAt(next) > 0;
    }

    /// <summary>A compiler puts unrelated code after such a call.</summary>
    public bool NeverReturnsFrom(Flow flow) =>
        flow is { Kind: FlowKind.Call, IsComputed: false, Targets: [uint callee] } && decoder.NeverReturns(callee)
        && !(code.Profile?.ArrivalsAt(flow.Next) > 0);

    /// <summary>
    /// The function at an address, with those that it jumps to, or null if that weighs more than a limit or may go
    /// anywhere.
    /// </summary>
    public Procedure? FunctionAt(uint entry, int maxWeight)
    {
        Function function = KnownOf(entry);
        int maxSize = (maxWeight + 1) * MaxSizePerWeight;
        if (function.Body is null && function.CostSeen < maxSize && function.WeightSeen <= maxWeight)
        {
            // Functions may share their code, so keeping all that was decoded would take many times the program.
            var seen = new Procedure(this, entry, maxSize, MayGoAnywhere, IsTaken);
            function.Body = seen.IsWhole && seen.Weight <= maxWeight ? seen : null;
            function.CostSeen = seen.Cost;
            function.WeightSeen = seen.Weight;
        }

        if (function.Body is not { } body || body.Weight > maxWeight)
        {
            return null;
        }

        return body.Blocks.Exists(block => MayGoAnywhere(block.Last)) ? null : body;
    }

    /// <summary>A block's weight with that of the function that it calls, if that is always inlined.</summary>
    public int WeightOf(GuestBlock block) => block.Weight + (TinyWeightOfCall(block.Last) ?? 0);

    public int WeightOf(List<GuestBlock> blocks)
    {
        int weight = 0;
        blocks.ForEach(block => weight += WeightOf(block));
        return weight;
    }

    /// <summary>The weight of what a call goes to, with all that it calls in turn, if that is tiny.</summary>
    public int? TinyWeightOfCall(Flow flow, int room = int.MaxValue)
    {
        if (flow is not { Kind: FlowKind.Call, IsComputed: false, Targets: [uint callee] })
        {
            return null;
        }

        Function function = KnownOf(callee);
        if (!function.IsWeighed && Math.Min(room, Policy.TinyWeight) is > 0 and int depth)
        {
            // A call that leads back here finds no weight, as a heavy function has none.
            function.IsWeighed = true;
            function.TinyWeight = Weigh(FunctionAt(callee, Policy.TinyWeight), depth);
        }

        return function.TinyWeight;
    }

    /// <summary>The instructions that a copy of a function brings along.</summary>
    public int SizeWithTinyCalls(Procedure function)
    {
        int size = function.Size;
        foreach (GuestBlock block in function.Blocks)
        {
            if (CallsAndGoesOn(block) && TinyWeightOfCall(block.Last) is not null)
            {
                size += SizeWithTinyCalls(FunctionAt(block.Last.Targets[0], Policy.TinyWeight)!);
            }
        }

        return size;
    }

    public bool IsRecursive(uint entry) => KnownOf(entry).IsRecursive ??= FindsCycle(entry);

    private static bool MayGoAnywhere(Flow flow) =>
        flow is { Kind: FlowKind.Jump, Targets.Length: 0 or > Policy.MaxCasesInCopy };

    // Only such a call is ever copied, and counts towards its caller. The others may well go round in a circle.
    private static bool CallsAndGoesOn(GuestBlock block) =>
        block is { Last.Kind: FlowKind.Call, Successors.Count: > 0 };

    private int? Weigh(Procedure? body, int depth)
    {
        if (body is not { Loops.Count: 0 })
        {
            return null;
        }

        // Each counts for one at least, or a tree of empty functions would be tiny at any size.
        int? weight = 1 + body.Weight;
        foreach (GuestBlock block in body.Blocks)
        {
            if (CallsAndGoesOn(block) && weight <= Policy.TinyWeight)
            {
                weight += TinyWeightOfCall(block.Last, depth - 1);
            }
        }

        return weight <= Policy.TinyWeight ? weight : null;
    }

    private Function KnownOf(uint entry) =>
        _functions.TryGetValue((int)entry, out Function? known) ? known : _functions[(int)entry] = new Function();

    private bool FindsCycle(uint entry)
    {
        var reached = new List<int> { (int)entry };
        int room = Policy.MaxCycleWeight;
        for (int i = 0; i < reached.Count && room > 0; i++)
        {
            Procedure? function = FunctionAt((uint)reached[i], i == 0 ? room : room / 2);
            room -= 1 + (function is null ? room / 2 : WeightOf(function.Blocks));
            foreach (GuestBlock block in function?.Blocks ?? [])
            {
                // A computed call may go to any function whose address is taken, its own included, but seldom does.
                if (block.Last is not { Kind: FlowKind.Call, Targets: [uint callee] }
                    || TinyWeightOfCall(block.Last) is not null)
                {
                    continue;
                }

                if (callee == entry)
                {
                    return true;
                }

                if (!reached.Contains((int)callee))
                {
                    reached.Add((int)callee);
                }
            }
        }

        return false;
    }

    /// <summary>What has been found out about a function so far.</summary>
    private sealed class Function
    {
        /// <summary>Null until it has been asked for with a limit that it meets.</summary>
        public Procedure? Body { get; set; }

        public int CostSeen { get; set; }

        public int WeightSeen { get; set; }

        public bool? IsRecursive { get; set; }

        public bool IsWeighed { get; set; }

        public int? TinyWeight { get; set; }
    }
}
