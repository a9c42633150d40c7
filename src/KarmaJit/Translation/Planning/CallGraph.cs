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

    // Where all its regions will be wanted, it pays to decode even a huge procedure whole, once.
    private const int LongLookahead = 16;

    // Many entries into the same code would each decode all of it. Once so much has been decoded for nothing, for each
    // instruction of the program, regions in the middle of a function look only a short way; at twice that, all do.
    private const int MaxUnusedPerInstruction = 8;
    private const int ShortLookahead = 128;

    // A jump with more targets than this goes through a table.
    private const int MinTableSize = 8;

    // A cycle of calls through more instructions than this would not fit a region anyway.
    private const int MaxCycleSize = 800;
    private const int MaxCycleLength = 12;

    // A function that never returns is short, and a few calls from where the program stops or unwinds.
    private const int MaxNoReturnSize = 100;
    private const int MaxNoReturnDepth = 4;

    private readonly Dictionary<int, int> _neverReturns = [];
    private readonly Dictionary<int, GuestBlock> _inLargeProcedures = [];
    private readonly Dictionary<int, Flow> _flows = [];
    private readonly Dictionary<int, Procedure> _functions = [];
    private readonly Dictionary<int, int> _recursion = [];

    // The jumps through tables whose cases are too large to share a region, and so get one each.
    private readonly HashSet<int> _openTables = [];
    private readonly long _maxUnused = MaxUnusedPerInstruction * ((long)code.CodeSize + maxRegionSize);
    private long _unused;
    private int _depth;

    public bool SeesWholeProgram { get; init; }

    public CodeView Code => code;

    public bool StartsFunction(uint address) => code.Profile?.WasCalled(address) ?? decoder.StartsFunction(address);

    public Flow FlowAt(uint address) =>
        _flows.TryGetValue((int)address, out Flow? known)
            ? known
            : _flows[(int)address] = decoder.Decode(code, address);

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
            return (next == entry || !decoder.StartsFunction(next)) && !NeverReturnsFrom(flow);
        }

        // A jump that lands on the next instruction is not counted as one.
        bool isCertain = flow.Kind == FlowKind.Call || (flow.IsComputed ? next == flow.Next : flow.Targets.Length == 1);
        return isCertain || profile.ArrivalsAt(next) > 0;
    }

    /// <summary>
    /// Whether an instruction calls a short function that shows no way back, such as one that reports an error. A
    /// compiler puts unrelated code after such a call.
    /// </summary>
    public bool NeverReturnsFrom(Flow flow)
    {
        if (flow is not { Kind: FlowKind.Call, IsComputed: false, Targets: [uint callee] }
            || _depth == MaxNoReturnDepth)
        {
            return false;
        }

        if (!_neverReturns.TryGetValue((int)callee, out int known))
        {
            (_neverReturns[(int)callee], _depth) = (0, _depth + 1);
            known = FunctionAt(callee, MaxNoReturnSize) is { } function && function.Blocks.TrueForAll(StaysOrStops)
                ? 1
                : 0;
            (_neverReturns[(int)callee], _depth) = (known, _depth - 1);
        }

        return known != 0;

        static bool StaysOrStops(GuestBlock block) =>
            block.Last.Kind is FlowKind.Call or FlowKind.Stop
            || (block.Last.Kind != FlowKind.Return && !block.Last.IsComputed
                && block.Successors.Count == block.Last.Continuations.Length);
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

    /// <summary>
    /// The block at an address, in a procedure that starts there or in a large one that passes there.
    /// </summary>
    /// <param name="entry">The address.</param>
    /// <param name="last">If set, only the blocks from the entry up to this one are wanted.</param>
    public GuestBlock BlockAt(uint entry, uint? last)
    {
        if (last is null && _inLargeProcedures.TryGetValue((int)entry, out GuestBlock? known))
        {
            return known;
        }

        bool isWasteful = _unused >= _maxUnused * (StartsFunction(entry) ? 2 : 1);
        int lookahead = isWasteful ? ShortLookahead : (SeesWholeProgram ? LongLookahead : Lookahead) * maxRegionSize;
        Procedure procedure = Decode(entry, lookahead, last);
        _unused += procedure.Size;
        if (procedure.Size > maxRegionSize && OpenWidestTable(procedure))
        {
            procedure = Decode(entry, lookahead, last);
        }

        foreach (GuestBlock block in procedure.Size > maxRegionSize && procedure.IsWhole && last is null
            ? procedure.Blocks
            : [])
        {
            _inLargeProcedures.TryAdd((int)block.Start, block);
        }

        return procedure.Entry;
    }

    /// <summary>Notes that a region holds so many of the instructions that were decoded for it.</summary>
    public void NoteUsed(int instructions) => _unused -= instructions;

    public bool IsRecursive(uint entry) =>
        (_recursion.TryGetValue((int)entry, out int known) ? known : _recursion[(int)entry] = FindsCycle(entry)
            ? 1
            : 0) > 0;

    private bool OpenWidestTable(Procedure procedure)
    {
        GuestBlock widest = procedure.Entry;
        procedure.Blocks.ForEach(block => widest = block.Successors.Count > widest.Successors.Count ? block : widest);
        return widest.Successors.Count > MinTableSize && _openTables.Add((int)widest.Last.Next);
    }

    private Procedure Decode(uint entry, int maxSize, uint? last = null) =>
        new(this, entry, maxSize, Math.Min(MaxBlockSize, maxRegionSize), last);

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
}
