namespace KarmaJit.Translation.Planning;

/// <summary>
/// The control-flow graph of what an address reaches when calls are stepped over. Given a profile, it leaves out the
/// branches that have never been taken.
/// </summary>
internal sealed class Procedure
{
    // The blocks that finding loops may visit for each block. Only a nest deeper than this runs out.
    private const int MaxLoopDepth = 24;

    private readonly Dictionary<int, GuestBlock> _byStart = [];
    private readonly Dictionary<int, Flow> _flows = [];
    private readonly FlowDecoder _decoder;
    private readonly CodeView _code;
    private readonly HashSet<int> _openTables;
    private int _loopSteps;

    /// <param name="decoder">The machine's decoder.</param>
    /// <param name="code">The memory.</param>
    /// <param name="entry">Where to start.</param>
    /// <param name="maxSize">After how many instructions to stop looking.</param>
    /// <param name="maxBlockSize">Where to cut straight code, so that any block fits a region.</param>
    /// <param name="openTables">The addresses just after the jumps that are not to be followed.</param>
    public Procedure(FlowDecoder decoder, CodeView code, uint entry, int maxSize, int maxBlockSize, HashSet<int> openTables)
    {
        (_decoder, _code, _openTables) = (decoder, code, openTables);
        Lead(entry);
        Entry = Blocks[0];
        for (int i = 0; i < Blocks.Count && _flows.Count < maxSize; i++)
        {
            Explore(Blocks[i].Start, (uint)maxBlockSize);
        }

        Size = _flows.Count;
        IsWhole = Blocks.RemoveAll(block => !_flows.ContainsKey((int)block.Start) && _byStart.Remove((int)block.Start)) == 0;
        Blocks.Sort((a, b) => a.Start.CompareTo(b.Start));
        Blocks.ForEach(Fill);
        _loopSteps = MaxLoopDepth * Blocks.Count;
        Blocks.ForEach(FindLoop);
        (_flows, _byStart) = ([], []);
    }

    public GuestBlock Entry { get; }

    /// <summary>In order of address.</summary>
    public List<GuestBlock> Blocks { get; } = [];

    /// <summary>The number of instructions.</summary>
    public int Size { get; }

    /// <summary>Whether it ended before the limit on its size.</summary>
    public bool IsWhole { get; }

    public bool HasLoops { get; private set; }

    private void Explore(uint address, uint maxBlockSize)
    {
        while (!_flows.ContainsKey((int)address))
        {
            Flow flow = _flows[(int)address] = _decoder.Decode(_code, address);
            if (flow.Kind == FlowKind.Next && flow.Next / maxBlockSize == address / maxBlockSize
                && !_flows.ContainsKey((int)flow.Next))
            {
                address = flow.Next;
                continue;
            }

            foreach (uint next in flow.Continuations)
            {
                if (Follows(flow, next))
                {
                    Lead(next);
                }
            }
        }
    }

    private bool Follows(Flow flow, uint next)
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
        if (_code.Profile is not { } profile)
        {
            return next == Entry.Start || !_decoder.StartsFunction(next);
        }

        // A jump that lands on the next instruction is not counted as one.
        bool isCertain = flow.Kind == FlowKind.Call || (flow.IsComputed ? next == flow.Next : flow.Targets.Length == 1);
        return isCertain || profile.ArrivalsAt(next) > 0;
    }

    private void Lead(uint address)
    {
        if (!_byStart.ContainsKey((int)address))
        {
            Blocks.Add(_byStart[(int)address] = new GuestBlock(address));
        }
    }

    private void Fill(GuestBlock block)
    {
        block.Flows.Add(_flows[(int)block.Start]);
        while (block.Last.Kind == FlowKind.Next && !_byStart.ContainsKey((int)block.Last.Next)
            && _flows.TryGetValue((int)block.Last.Next, out Flow? next))
        {
            block.Flows.Add(next);
        }

        foreach (uint address in block.Last.Continuations)
        {
            if (_byStart.TryGetValue((int)address, out GuestBlock? successor) && Follows(block.Last, address)
                && (successor.Predecessors is not [.., var last] || last != block))
            {
                block.Successors.Add(successor);
                successor.Predecessors.Add(block);
            }
        }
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
            int size = 0;
            body.ForEach(block => size += block.Size);
            var loop = new GuestLoop(header, size);
            body.ForEach(block => block.Loops.Add(loop));
            HasLoops = true;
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
