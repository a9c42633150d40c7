namespace KarmaJit.Translation.Planning;

/// <summary>A program's procedures, decoded as they are asked for.</summary>
/// <param name="decoder">The machine's decoder.</param>
/// <param name="code">The memory.</param>
/// <param name="maxRegionSize">The instructions that one region may hold.</param>
internal sealed class CallGraph(FlowDecoder decoder, CodeView code, int maxRegionSize)
{
    /// <summary>Straight code is cut at this length, so that regions can be filled with it.</summary>
    public const int MaxBlockSize = 200;

    // A procedure is decoded a little past what a region can hold, so that a loop that is too large is still seen as one.
    private const int Lookahead = 3;

    // A cycle through more procedures than this would not fit a region anyway.
    private const int MaxCycleSearch = 24;

    private readonly Dictionary<int, Procedure> _procedures = [];

    public Procedure this[uint entry] =>
        _procedures.TryGetValue((int)entry, out Procedure? known) ? known : _procedures[(int)entry] = Decode(entry);

    /// <summary>The procedure at an address, which is not kept: the same code is seen from many places inside it.</summary>
    public Procedure Decode(uint entry) => new(decoder, code, entry, Lookahead * maxRegionSize, Math.Min(MaxBlockSize, maxRegionSize));

    public bool IsRecursive(uint entry)
    {
        List<Procedure> reached = [this[entry]];
        for (int i = 0; i < reached.Count; i++)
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

                if (reached.Count < MaxCycleSearch && !reached.Contains(this[callee]))
                {
                    reached.Add(this[callee]);
                }
            }
        }

        return false;
    }
}
