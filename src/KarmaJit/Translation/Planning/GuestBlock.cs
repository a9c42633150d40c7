namespace KarmaJit.Translation.Planning;

/// <summary>A basic block of guest instructions.</summary>
internal sealed class GuestBlock(uint start)
{
    /// <summary>Null for a block of the floor, which follows no control flow.</summary>
    public Procedure? Procedure { get; init; }

    public uint Start { get; } = start;

    /// <summary>One for each instruction, in order.</summary>
    public List<Flow> Flows { get; } = [];

    public Flow Last => Flows[^1];

    public int Size => Flows.Count;

    public int Weight { get; set; }

    /// <summary>Whether all the code that it can go to and that is no successor has not run yet.</summary>
    public bool HasPrunedPaths { get; set; }

    /// <summary>Within its procedure, so a call is followed by its return site.</summary>
    public List<GuestBlock> Successors { get; } = [];

    public List<GuestBlock> Predecessors { get; } = [];

    /// <summary>The loops that hold it, outermost first.</summary>
    public List<GuestLoop> Loops { get; } = [];

    /// <summary>The loop that it heads, if any.</summary>
    public GuestLoop? Heads => Loops.Count > 0 && Loops[^1].Header == this ? Loops[^1] : null;

    /// <summary>The header of the last search for a loop that reached it.</summary>
    public GuestBlock? Mark { get; set; }
}

/// <summary>
/// The target of a backward jump, and the blocks that lead to that jump without passing below the target.
/// </summary>
internal sealed class GuestLoop
{
    public GuestLoop(GuestBlock header, List<GuestBlock> blocks)
    {
        (Header, Blocks) = (header, blocks);
        foreach (GuestBlock block in blocks)
        {
            (Size, Last) = (Size + block.Size, Math.Max(Last, block.Start));
            block.Loops.Add(this);
        }
    }

    public GuestBlock Header { get; }

    /// <summary>In no order.</summary>
    public List<GuestBlock> Blocks { get; }

    /// <summary>The number of instructions.</summary>
    public int Size { get; }

    /// <summary>The highest address at which one of its blocks starts.</summary>
    public uint Last { get; }
}
