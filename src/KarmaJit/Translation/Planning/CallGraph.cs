namespace KarmaJit.Translation.Planning;

/// <summary>A program's procedures, decoded as they are asked for.</summary>
/// <param name="decoder">The machine's decoder.</param>
/// <param name="code">The memory.</param>
/// <param name="maxRegionSize">The instructions that one region may hold.</param>
internal sealed class CallGraph(FlowDecoder decoder, CodeView code, int maxRegionSize)
{
    /// <summary>Straight code is cut at each multiple of this, so that regions agree on where blocks start.</summary>
    public const int MaxBlockSize = 256;

    // A procedure is decoded past what a region can hold, so that a loop that is too large is still seen as one.
    private const int Lookahead = 2;

    // A jump with more targets than this goes through a table.
    private const int MinTableSize = 8;

    // A cycle of calls through more instructions than this would not fit a region anyway.
    private const int MaxCycleSize = 800;

    private readonly Dictionary<int, Flow> _flows = [];
    private readonly Dictionary<int, Procedure> _functions = [];
    private readonly Dictionary<int, int> _recursion = [];

    // The jumps through tables whose cases are too large to share a region, and so get one each.
    private readonly HashSet<int> _openTables = [];

    public CodeView Code => code;

    public bool StartsFunction(uint address) => code.Profile?.WasCalled(address) ?? decoder.StartsFunction(address);

    public Flow FlowAt(uint address) =>
        _flows.TryGetValue((int)address, out Flow? known) ? known : _flows[(int)address] = decoder.Decode(code, address);

    /// <summary>Whether a way on from an instruction belongs to its procedure.</summary>
    public bool Follows(Flow flow, uint next, uint entry)
    {
        if (flow.Kind == FlowKind.Next)
        {
            return true;
        }

        if (flow.Targets.Length > 2 && _openTables.Contains((int)flow.Next))
        {
            return false;
        }

        // A jump to another function is a tail call, and a call just before one never returns.
        if (code.Profile is not { } profile)
        {
            return next == entry || !decoder.StartsFunction(next);
        }

        // A jump that lands on the next instruction is not counted as one.
        bool isCertain = flow.Kind == FlowKind.Call || (flow.IsComputed ? next == flow.Next : flow.Targets.Length == 1);
        return isCertain || profile.ArrivalsAt(next) > 0;
    }

    /// <summary>The function at an address, or null if it has more instructions than a limit.</summary>
    public Procedure? FunctionAt(uint entry, int maxSize)
    {
        if (!_functions.TryGetValue((int)entry, out Procedure? known) || (!known.IsWhole && known.Size <= maxSize))
        {
            _functions[(int)entry] = known = Decode(entry, maxSize + 1);
        }

        return known.IsWhole && known.Size <= maxSize ? known : null;
    }

    /// <summary>The procedure at an address, which is not kept: the same code is seen from many places in it.</summary>
    public Procedure ProcedureAt(uint entry, uint? last)
    {
        Procedure procedure = Decode(entry, Lookahead * maxRegionSize, last);
        if (procedure.Size <= maxRegionSize)
        {
            return procedure;
        }

        GuestBlock widest = procedure.Entry;
        foreach (GuestBlock block in procedure.Blocks)
        {
            widest = block.Successors.Count > widest.Successors.Count ? block : widest;
        }

        bool opens = widest.Successors.Count > MinTableSize && _openTables.Add((int)widest.Last.Next);
        return opens ? Decode(entry, Lookahead * maxRegionSize, last) : procedure;
    }

    public bool IsRecursive(uint entry) =>
        (_recursion.TryGetValue((int)entry, out int known) ? known : _recursion[(int)entry] = FindsCycle(entry) ? 1 : 0) > 0;

    private Procedure Decode(uint entry, int maxSize, uint? last = null) =>
        new(this, entry, maxSize, Math.Min(MaxBlockSize, maxRegionSize), last);

    private bool FindsCycle(uint entry)
    {
        List<Procedure> reached = FunctionAt(entry, MaxCycleSize) is { } own ? [own] : [];
        for (int i = 0, room = MaxCycleSize; i < reached.Count; i++)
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
}
