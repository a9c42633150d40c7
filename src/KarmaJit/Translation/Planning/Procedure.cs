namespace KarmaJit.Translation.Planning;

/// <summary>The control-flow graph of what an address reaches when calls are stepped over.</summary>
internal sealed class Procedure
{
    // The blocks that finding loops may visit for each block. Only a nest deeper than this runs out.
    private const int MaxLoopDepth = 12;

    // So many targets of a jump cost about as much as an instruction.
    private const int TargetsPerInstruction = 8;

    private const int WorkPerInstruction = 8;
    private const int WorkPerBlock = 80;

    private readonly Dictionary<int, GuestBlock> _byStart = [];
    private readonly HashSet<int> _ends = [];
    private readonly HashSet<int> _pruned = [];
    private readonly CallGraph _calls;
    private readonly Func<Flow, uint, bool> _follows;
    private readonly Predicate<Flow> _isOpen;
    private int _loopSteps;

    /// <param name="calls">The program.</param>
    /// <param name="entry">Where to start.</param>
    /// <param name="maxCost">At what <see cref="Cost"/> to stop looking.</param>
    /// <param name="isOpen">Says whether to follow none of a jump's targets.</param>
    /// <param name="follows">Says whether a way on from an instruction belongs to it.</param>
    public Procedure(CallGraph calls, uint entry, int maxCost, Predicate<Flow> isOpen, Func<Flow, uint, bool> follows)
    {
        _calls = calls;
        _isOpen = isOpen;
        _follows = follows;
        Lead(entry);
        Entry = Blocks[0];
        int explored = 0;
        for (; explored < Blocks.Count && Cost < maxCost; explored++)
        {
            Cost += Explore(Blocks[explored], (uint)Math.Min(CallGraph.MaxBlockSize, calls.MaxRegionSize));
        }

        calls.Work += (WorkPerInstruction * Cost) + (WorkPerBlock * Blocks.Count);
        IsWhole = explored == Blocks.Count;
        Blocks[explored..].ForEach(block => _byStart.Remove((int)block.Start));
        Blocks.RemoveRange(explored, Blocks.Count - explored);
        Blocks.Sort((a, b) => a.Start.CompareTo(b.Start));
        foreach (GuestBlock block in Blocks)
        {
            Connect(block);
            Size += block.Size;
            Weight += block.Weight;
        }

        _loopSteps = MaxLoopDepth * Blocks.Count;
        Blocks.ForEach(FindLoop);
    }

    public GuestBlock Entry { get; }

    /// <summary>In order of address.</summary>
    public List<GuestBlock> Blocks { get; } = [];

    /// <summary>The number of instructions.</summary>
    public int Size { get; }

    public int Weight { get; }

    /// <summary>What decoding it took, in instructions. Each of many jumps may have a large table.</summary>
    public int Cost { get; }

    /// <summary>Whether it ended before the limit on its cost.</summary>
    public bool IsWhole { get; }

    public List<GuestLoop> Loops { get; } = [];

    private uint[] WaysOn(GuestBlock block) => _isOpen(block.Last) ? [] : block.Last.Continuations;

    /// <summary>Decodes a block up to a jump or a known block, and returns what that cost.</summary>
    private int Explore(GuestBlock block, uint maxBlockSize)
    {
        for (uint address = block.Start; ; address = block.Last.Next)
        {
            Flow flow = _calls.FlowAt(address);
            block.Flows.Add(flow);
            if (flow.Kind != FlowKind.Next || flow.Next / maxBlockSize != address / maxBlockSize
                || _byStart.ContainsKey((int)flow.Next))
            {
                break;
            }
        }

        // A block that starts inside another ends where that does, and its instructions have been counted.
        bool isNew = _ends.Add((int)block.Last.Next);
        uint[] ways = WaysOn(block);
        foreach (uint next in ways)
        {
            if (!_calls.IsTaken(block.Last, next))
            {
                _pruned.Add((int)next);
            }
            else if (_follows(block.Last, next))
            {
                Lead(next);
            }
        }

        return (isNew ? block.Size : 0) + (ways.Length / TargetsPerInstruction);
    }

    private void Lead(uint address)
    {
        if (!_byStart.ContainsKey((int)address))
        {
            Blocks.Add(_byStart[(int)address] = new GuestBlock(address) { Procedure = this });
        }
    }

    /// <summary>Cuts a block short at any that was found to start inside it, and links it to its successors.</summary>
    private void Connect(GuestBlock block)
    {
        for (int i = 0; i < block.Size - 1; i++)
        {
            if (_byStart.ContainsKey((int)block.Flows[i].Next))
            {
                block.Flows.RemoveRange(i + 1, block.Size - i - 1);
            }
        }

        block.Flows.ForEach(flow => block.Weight += flow.Weight);
        int pruned = 0;
        foreach (uint address in WaysOn(block))
        {
            if (_byStart.TryGetValue((int)address, out GuestBlock? successor) && _follows(block.Last, address)
                && (successor.Predecessors is not [.., var last] || last != block))
            {
                block.Successors.Add(successor);
                successor.Predecessors.Add(block);
            }
            else
            {
                pruned += _pruned.Contains((int)address) ? 1 : 0;
            }
        }

        block.HasPrunedPaths = block.Last.Kind == FlowKind.Jump && (pruned > 0 || block.Last.HasUnseenTargets)
            && pruned + block.Successors.Count == block.Last.Targets.Length;
    }

    // Loops go by address, not by dominance, so that they look the same from every entry, one in the middle included.
    private void FindLoop(GuestBlock header)
    {
        List<GuestBlock> body = [];
        AddPredecessors(header);
        for (int i = 0; i < body.Count; i++)
        {
            if (--_loopSteps < 0)
            {
                return;
            }

            if (body[i] != header)
            {
                AddPredecessors(body[i]);
            }
        }

        if (header.Mark == header)
        {
            Loops.Add(new GuestLoop(header, body));
        }

        void AddPredecessors(GuestBlock block)
        {
            foreach (GuestBlock from in block.Predecessors)
            {
                if (from.Start >= header.Start && from.Mark != header)
                {
                    from.Mark = header;
                    body.Add(from);
                }
            }
        }
    }
}
