namespace KarmaJit.Translation.Planning;

/// <summary>The control-flow graph of what an address reaches when calls are stepped over.</summary>
internal sealed class Procedure
{
    private readonly Dictionary<int, GuestBlock> _byStart = [];

    /// <param name="decoder">The machine's decoder.</param>
    /// <param name="code">The memory.</param>
    /// <param name="entry">Where to start.</param>
    /// <param name="maxSize">After how many instructions to stop looking.</param>
    /// <param name="maxBlockSize">Where to cut straight code, so that any block fits a region.</param>
    public Procedure(FlowDecoder decoder, CodeView code, uint entry, int maxSize, int maxBlockSize)
    {
        Dictionary<int, Flow> flows = Explore(decoder, code, entry, maxSize, maxBlockSize);
        Size = flows.Count;
        Entry = Blocks[0];
        Blocks.Sort((a, b) => a.Start.CompareTo(b.Start));
        Blocks.ForEach(block => Fill(block, flows));
        Blocks.ForEach(FindLoop);
    }

    public GuestBlock Entry { get; }

    /// <summary>In order of address.</summary>
    public List<GuestBlock> Blocks { get; } = [];

    /// <summary>The number of instructions.</summary>
    public int Size { get; }

    public bool HasLoops { get; private set; }

    private Dictionary<int, Flow> Explore(FlowDecoder decoder, CodeView code, uint entry, int maxSize, int maxBlockSize)
    {
        var flows = new Dictionary<int, Flow>();
        Lead(entry);
        int explored = 0;
        for (; explored < Blocks.Count && flows.Count < maxSize; explored++)
        {
            uint address = Blocks[explored].Start;
            for (int length = 1; !flows.ContainsKey((int)address); length++)
            {
                Flow flow = flows[(int)address] = decoder.Decode(code, address);
                if (flow.Kind == FlowKind.Next && length < maxBlockSize && !flows.ContainsKey((int)flow.Next))
                {
                    address = flow.Next;
                }
                else if (flow.Kind is FlowKind.Next or FlowKind.Call)
                {
                    Lead(flow.Next);
                }
                else if (flow.Kind == FlowKind.Jump)
                {
                    Array.ForEach(flow.Targets, Lead);
                }
            }
        }

        Blocks.RemoveAll(block => !flows.ContainsKey((int)block.Start) && _byStart.Remove((int)block.Start));
        return flows;
    }

    private void Lead(uint address)
    {
        if (!_byStart.ContainsKey((int)address))
        {
            Blocks.Add(_byStart[(int)address] = new GuestBlock(address));
        }
    }

    private void Fill(GuestBlock block, Dictionary<int, Flow> flows)
    {
        block.Flows.Add(flows[(int)block.Start]);
        while (block.Last.Kind == FlowKind.Next && !_byStart.ContainsKey((int)block.Last.Next)
            && flows.TryGetValue((int)block.Last.Next, out Flow? next))
        {
            block.Flows.Add(next);
        }

        foreach (uint address in block.Continuations)
        {
            if (_byStart.TryGetValue((int)address, out GuestBlock? successor) && !block.Successors.Contains(successor))
            {
                block.Successors.Add(successor);
                successor.Predecessors.Add(block);
            }
        }
    }

    // Loops go by address, not by dominance, so that they look the same from every entry, one in the middle included.
    private void FindLoop(GuestBlock header)
    {
        List<GuestBlock> body = header.Predecessors.FindAll(block => block.Start >= header.Start);
        if (body.Count == 0)
        {
            return;
        }

        var members = new HashSet<GuestBlock>(body);
        for (int i = 0; i < body.Count; i++)
        {
            if (body[i] != header)
            {
                body.AddRange(body[i].Predecessors.FindAll(block => block.Start >= header.Start && members.Add(block)));
            }
        }

        if (members.Contains(header))
        {
            int size = 0;
            body.ForEach(block => size += block.Size);
            var loop = new GuestLoop(header, size);
            body.ForEach(block => block.Loops.Add(loop));
            HasLoops = true;
        }
    }
}
