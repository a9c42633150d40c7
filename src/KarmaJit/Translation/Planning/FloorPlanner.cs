using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation.Planning;

/// <summary>
/// Plans a compiled program's floor: all of its code, in the order of the addresses, as slabs that can be entered at
/// every block. It asks nothing of how control gets anywhere, so no scan can have missed a way.
/// </summary>
internal sealed class FloorPlanner
{
    private readonly FlowDecoder _decoder;
    private readonly CodeView _code;
    private readonly bool[] _startsBlock;
    private readonly Flow?[] _flows;
    private readonly HashSet<uint> _regionEntries;

    /// <param name="decoder">The machine's decoder.</param>
    /// <param name="code">The memory.</param>
    /// <param name="knownStarts">Addresses at which a block is known to start.</param>
    /// <param name="regionEntries">Those that have better code, which the floor leaves for.</param>
    public FloorPlanner(FlowDecoder decoder, CodeView code, IEnumerable<uint> knownStarts, HashSet<uint> regionEntries)
    {
        _decoder = decoder;
        _code = code;
        _regionEntries = regionEntries;
        _startsBlock = new bool[code.CodeSize];
        _flows = new Flow?[code.CodeSize];
        foreach (uint address in knownStarts.Concat(regionEntries))
        {
            StartBlockAt(address);
        }

        Sweep();
    }

    public IEnumerable<RegionPlan> Plans()
    {
        List<GuestBlock> slab = [];
        int size = 0;
        foreach (GuestBlock block in Blocks())
        {
            // A call and its return site stay together, and stores to data must not retire the code beside it.
            bool isFull = size + block.Size > (slab is [.., { Last.Kind: FlowKind.Call }] ? 2 : 1) * Policy.MaxSlabSize;
            if (slab.Count > 0 && (isFull || IsData(block.Start) != IsData(slab[0].Start)))
            {
                yield return PlanOf(slab, size);
                slab = [];
                size = 0;
            }

            slab.Add(block);
            size += block.Size;
        }

        if (slab.Count > 0)
        {
            yield return PlanOf(slab, size);
        }
    }

    private bool IsData(uint address) => _decoder.MayBeData(address);

    private void StartBlockAt(uint address)
    {
        if (address < _startsBlock.Length)
        {
            _startsBlock[address] = true;
        }
    }

    // Where instructions differ in length, data can put the sweep out of step until the next known block.
    private void Sweep()
    {
        HashSet<uint[]> tables = [];
        for (uint address = 0; address < _flows.Length;)
        {
            Flow flow = _flows[address] = _decoder.Decode(_code, address);
            if (flow.Kind != FlowKind.Next || IsData(flow.Next) != IsData(address)
                || flow.Next / Region.EntrySpacing != address / Region.EntrySpacing)
            {
                StartBlockAt(flow.Next);
            }

            // From the middle of a block, the interpreter would take such a jump itself, perhaps to the middle again.
            bool isComputedJump = flow is { Kind: FlowKind.Jump, IsComputed: true };
            for (uint at = address; isComputedJump && at > 0 && !_startsBlock[at]; at--)
            {
                _startsBlock[at] = _flows[at] is not null;
            }

            if (flow.Targets.Length <= 2 || tables.Add(flow.Targets))
            {
                Array.ForEach(flow.Targets, StartBlockAt);
            }

            do
            {
                address++;
            }
            while (address < Math.Min(flow.Next, _flows.Length) && !_startsBlock[address]);
        }
    }

    private IEnumerable<GuestBlock> Blocks()
    {
        GuestBlock? block = null;
        for (uint address = 0; address < _flows.Length; address++)
        {
            if (_flows[address] is not { } flow)
            {
                continue;
            }

            if (block is not null && (_startsBlock[address] || block.Last.Next != address))
            {
                yield return block;
                block = null;
            }

            block ??= new GuestBlock(address);
            block.Flows.Add(flow);
        }

        if (block is not null)
        {
            yield return block;
        }
    }

    private RegionPlan PlanOf(List<GuestBlock> blocks, int size)
    {
        var entry = new PlanNode(null) { Order = 0 };
        entry.Targets.AddRange(blocks.Select((block, index) => new PlanNode(block) { Order = index + 1 }));
        foreach (PlanNode node in entry.Targets)
        {
            Flow last = node.Block!.Last;
            if (last.Kind == FlowKind.Call)
            {
                node.CallsOut = true;
                node.Continuation = entry.TargetAt(last.Next);
                continue;
            }

            foreach (uint address in last.IsComputed ? [] : last.Continuations.Distinct())
            {
                if (!_regionEntries.Contains(address) && entry.TargetAt(address) is { } target)
                {
                    node.Targets.Add(target);
                    target.ClosesCycle |= target.Order <= node.Order;
                }
            }
        }

        return new RegionPlan(entry, [entry, .. entry.Targets], size);
    }
}
