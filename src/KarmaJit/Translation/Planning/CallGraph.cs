namespace KarmaJit.Translation.Planning;

/// <summary>A program's instructions and its small functions, decoded as they are asked for.</summary>
/// <param name="decoder">The machine's decoder.</param>
/// <param name="code">The memory.</param>
/// <param name="maxRegionSize">The instructions that one region may hold.</param>
internal sealed class CallGraph(FlowDecoder decoder, CodeView code, int maxRegionSize)
{
    /// <summary>Straight code is cut at each multiple of this, so that regions agree on where blocks start.</summary>
    public const int MaxBlockSize = 256;

    // A function this short is taken with the branches that have not run yet, since leaving a copy of it is costly.
    private const int MaxUnprunedSize = 64;

    // A cycle of calls through more than this would not fit a region anyway.
    private const int MaxCycleSize = 800;
    private const int MaxCycleLength = 12;

    // A function that never returns is short, and a few calls from where the program stops or unwinds.
    private const int MaxNoReturnSize = 100;
    private const int MaxNoReturnDepth = 4;

    private readonly Dictionary<int, Flow> _flows = [];
    private readonly Dictionary<int, Function> _functions = [];
    private int _noReturnDepth;

    public CodeView Code => code;

    public int MaxRegionSize => maxRegionSize;

    public bool StartsFunction(uint address) => code.Profile?.WasCalled(address) ?? decoder.StartsFunction(address);

    public Flow FlowAt(uint address) => _flows.TryGetValue((int)address, out Flow? known)
        ? known
        : _flows[(int)address] = decoder.Decode(code, address);

    /// <summary>Whether control has gone, or without a profile may go, from an instruction on to an address.</summary>
    public bool IsTaken(Flow flow, uint next)
    {
        if (code.Profile is not { } profile)
        {
            return MayBeTaken(flow, next);
        }

        // A jump that lands on the next instruction is not counted as one.
        bool isCertain = flow.Kind != FlowKind.Jump || (flow.IsComputed ? next == flow.Next : flow.Targets.Length == 1);
        return isCertain || profile.ArrivalsAt(next) > 0;
    }

    /// <summary>
    /// Whether an instruction calls a short function that shows no way back, such as one that reports an error. A
    /// compiler puts unrelated code after such a call.
    /// </summary>
    public bool NeverReturnsFrom(Flow flow)
    {
        if (flow is not { Kind: FlowKind.Call, IsComputed: false, Targets: [uint callee] }
            || code.Profile is not null || _noReturnDepth == MaxNoReturnDepth)
        {
            return false;
        }

        Function function = KnownOf(callee);
        if (function.NeverReturns is null)
        {
            // A call that leads back here takes it to return.
            (function.NeverReturns, _noReturnDepth) = (false, _noReturnDepth + 1);
            function.NeverReturns = FunctionAt(callee, MaxNoReturnSize)?.Blocks.TrueForAll(StaysOrStops) ?? false;
            _noReturnDepth--;
        }

        return function.NeverReturns.Value;

        static bool StaysOrStops(GuestBlock block) => block.Last is { Kind: not FlowKind.Return, IsComputed: false };
    }

    /// <summary>The function at an address, with those it jumps to, or null if that is more than a limit.</summary>
    public Procedure? FunctionAt(uint entry, int maxSize)
    {
        Function function = KnownOf(entry);
        if (function.Body is null && code.Profile is not null)
        {
            function.Body = new Procedure(this, entry, MaxUnprunedSize, MayBeTaken) is { IsWhole: true } all
                ? all
                : null;
        }

        if (function.Body is not { } body || (!body.IsWhole && body.Size <= maxSize))
        {
            function.Body = body = new Procedure(this, entry, maxSize + 1, IsTaken);
        }

        return body.IsWhole && body.Size <= maxSize ? body : null;
    }

    public bool IsRecursive(uint entry) => KnownOf(entry).IsRecursive ??= FindsCycle(entry);

    // A call just before another function never returns either.
    private bool MayBeTaken(Flow flow, uint next) =>
        flow.Kind != FlowKind.Call || !(StartsFunction(next) || NeverReturnsFrom(flow));

    private Function KnownOf(uint entry) =>
        _functions.TryGetValue((int)entry, out Function? known) ? known : _functions[(int)entry] = new Function();

    private bool FindsCycle(uint entry)
    {
        List<Procedure> reached = FunctionAt(entry, MaxCycleSize) is { } own ? [own] : [];
        for (int i = 0, room = MaxCycleSize; i < Math.Min(reached.Count, MaxCycleLength); i++)
        {
            foreach (GuestBlock block in reached[i].Blocks)
            {
                // A computed call may go to any function whose address is taken, its own included, but seldom does.
                if (block.Last is not { Kind: FlowKind.Call, Targets: [uint callee] })
                {
                    continue;
                }

                if (callee == entry)
                {
                    return true;
                }

                if (room > 0 && !reached.Exists(known => known.Entry.Start == callee))
                {
                    Procedure? function = FunctionAt(callee, room / 2);
                    room -= function?.Size ?? ((room / 2) + 1);
                    reached.AddRange(function is null ? [] : [function]);
                }
            }
        }

        return false;
    }

    /// <summary>What has been found out about a function so far.</summary>
    private sealed class Function
    {
        public Procedure? Body { get; set; }

        public bool? IsRecursive { get; set; }

        public bool? NeverReturns { get; set; }
    }
}
