namespace KarmaJit.Translation.Planning;

/// <summary>Decodes the code around the entries of regions, at a cost that grows in step with the program.</summary>
/// <param name="calls">The program.</param>
/// <param name="seesWholeProgram">Whether it will be asked for all of the program's regions.</param>
internal sealed class EntryDecoder(CallGraph calls, bool seesWholeProgram)
{
    // A procedure is decoded to this many times what a region can hold, so that a loop that is too large is still seen
    // as one. Where all its regions will be wanted, it pays to decode even a huge one whole, once.
    private const int Lookahead = 2;
    private const int LongLookahead = 16;

    // Many entries into the same code would each decode all of it. Once so much has been decoded for nothing, for each
    // instruction of the program, regions in the middle of a function look only a short way; at twice that, all do.
    private const int MaxUnusedPerInstruction = 8;
    private const int ShortLookahead = 128;

    // A jump with more targets than this goes through a table.
    private const int MinTableSize = 8;

    // If cases even of this size would not fit one region, they are not decoded to find that out.
    private const int MinCaseSize = 4;

    private readonly Dictionary<int, GuestBlock> _inLargeProcedures = [];

    // The jumps through tables whose cases are too large to share a region, and so get one each.
    private readonly HashSet<int> _openTables = [];
    private readonly long _maxUnused = MaxUnusedPerInstruction * ((long)calls.Code.CodeSize + calls.MaxRegionSize);
    private long _unused;

    public CallGraph Calls => calls;

    /// <summary>The block at an address, in a procedure that starts there or a large one that passes there.</summary>
    /// <param name="entry">The address.</param>
    /// <param name="last">If set, only the blocks from the entry up to this one are wanted.</param>
    public GuestBlock BlockAt(uint entry, uint? last)
    {
        if (last is null && _inLargeProcedures.TryGetValue((int)entry, out GuestBlock? known))
        {
            return known;
        }

        int size = LookaheadAt(entry);
        Procedure procedure = Decode(entry, last, size);
        _unused += procedure.Cost;
        if (IsTooLarge(procedure) && OpenWidestTable(procedure))
        {
            procedure = Decode(entry, last, size);
        }

        if (IsTooLarge(procedure) && procedure.IsWhole && last is null)
        {
            Remember(procedure);
        }

        return procedure.Entry;
    }

    /// <summary>Notes that a region holds so many of the instructions that were decoded for it.</summary>
    public void NoteUsed(int instructions) => _unused -= instructions;

    // One block keeps all of its procedure alive, so each of many ways into the same code must not add its own.
    private void Remember(Procedure procedure)
    {
        List<GuestBlock> unknown = procedure.Blocks.FindAll(block => !_inLargeProcedures.ContainsKey((int)block.Start));
        if (unknown.Count * 2 > procedure.Blocks.Count)
        {
            unknown.ForEach(block => _inLargeProcedures.Add((int)block.Start, block));
        }
    }

    private bool IsTooLarge(Procedure procedure) => procedure.Size > calls.MaxRegionSize;

    private int LookaheadAt(uint entry)
    {
        if (_unused >= _maxUnused * (calls.StartsFunction(entry) ? 2 : 1))
        {
            return ShortLookahead;
        }

        return (seesWholeProgram ? LongLookahead : Lookahead) * calls.MaxRegionSize;
    }

    private Procedure Decode(uint entry, uint? last, int size) => new(calls, entry, size, IsOpen, (flow, next) =>
    {
        bool isOutside = last is not null && (next < entry || next > last);

        // Without a profile to say that it matters, a tail call is not worth a copy of its function.
        bool isTailCall =
            flow.Kind == FlowKind.Jump && calls.Code.Profile is null && next != entry && calls.StartsFunction(next);
        return !isOutside && !isTailCall && calls.IsTaken(flow, next);
    });

    private bool IsOpen(Flow flow) => flow is { Kind: FlowKind.Jump, Targets.Length: > MinTableSize }
        && (flow.Targets.Length * MinCaseSize > calls.MaxRegionSize || _openTables.Contains((int)flow.Next));

    private bool OpenWidestTable(Procedure procedure)
    {
        GuestBlock widest = procedure.Entry;
        procedure.Blocks.ForEach(block => widest = block.Successors.Count > widest.Successors.Count ? block : widest);
        return widest.Successors.Count > MinTableSize && _openTables.Add((int)widest.Last.Next);
    }
}
