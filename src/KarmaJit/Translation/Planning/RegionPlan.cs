namespace KarmaJit.Translation.Planning;

/// <summary>
/// A place in a region: a copy of a guest block or, without one, a junction, where the returns of one function or the
/// computed jumps through one table meet and part again. Meeting first keeps the region's loops natural.
/// </summary>
internal sealed class PlanNode(GuestBlock? block)
{
    public const int Unvisited = -1;

    public GuestBlock? Block { get; } = block;

    /// <summary>Where its jumps stay inside the region: guest blocks, or a single junction.</summary>
    public List<PlanNode> Targets { get; } = [];

    /// <summary>For a call, the return site, if the region holds it.</summary>
    public PlanNode? Continuation { get; set; }

    /// <summary>For the junction of a function that is copied for one call alone, that call.</summary>
    public PlanNode? Call { get; set; }

    /// <summary>Whether it leaves the region, and does so only for code that has not run yet.</summary>
    public bool HasPrunedPaths { get; set; }

    /// <summary>Whether a call that ends it can go to a target that the region does not hold.</summary>
    public bool CallsOut { get; set; }

    /// <summary>Whether it is part of a copy of a function that the region calls.</summary>
    public bool IsInlined { get; init; }

    /// <summary>Whether control leaves it by the guest's return.</summary>
    public bool Returns { get; init; } = block?.Last.Kind == FlowKind.Return;

    /// <summary>Whether some edge leads back to it in the order.</summary>
    public bool ClosesCycle { get; set; }

    /// <summary>Its place in reverse postorder. Every cycle has an edge that does not lead to a greater one.</summary>
    public int Order { get; set; } = Unvisited;

    /// <summary>Whether the region holds the way on from here to an address.</summary>
    public bool LeadsTo(uint address) =>
        Continuation?.Block!.Start == address
            || (Targets is [{ Block: null } junction] ? junction : this).TargetAt(address) is not null;

    public PlanNode? TargetAt(uint address) => Targets.Find(target => target.Block?.Start == address);
}

/// <summary>The guest code that one method will hold.</summary>
/// <param name="Entry">Where it starts.</param>
/// <param name="Nodes">All of it, in reverse postorder.</param>
/// <param name="Size">The number of instructions, counting each copy.</param>
internal sealed record RegionPlan(PlanNode Entry, List<PlanNode> Nodes, int Size)
{
    /// <summary>
    /// Whether it is a slab of the floor, which starts with a junction that leads to each of its blocks.
    /// </summary>
    public bool IsFloor => Entry.Block is null;

    public uint Start => (Entry.Block ?? Entry.Targets[0].Block!).Start;

    public bool HasCopies { get; init; }

    public bool HasInvertedLoops { get; init; }

    /// <summary>The most loops that are around any call that leaves the region.</summary>
    public int DepthOfCalls { get; init; }

    /// <summary>Whether one of the entry's own blocks starts at an address.</summary>
    public bool Holds(uint address) => Nodes.Exists(node => !node.IsInlined && node.Block?.Start == address);

    public List<GuestBlock> Blocks => Nodes.FindAll(node => node.Block is not null).ConvertAll(node => node.Block!);

    /// <summary>Lists and numbers the nodes that can be reached, and finds those that close a cycle.</summary>
    public void PutInOrder()
    {
        const int Open = -2;
        Nodes.ForEach(node => (node.Order, node.ClosesCycle) = (PlanNode.Unvisited, false));
        Nodes.Clear();
        Visit(Entry);
        Nodes.Reverse();
        for (int i = 0; i < Nodes.Count; i++)
        {
            Nodes[i].Order = i;
        }

        void Visit(PlanNode node)
        {
            node.ClosesCycle |= node.Order == Open;
            if (node.Order != PlanNode.Unvisited)
            {
                return;
            }

            node.Order = Open;
            foreach (PlanNode target in node.Targets)
            {
                Visit(target);
            }

            if (node is { CallsOut: true, Continuation: { } continuation })
            {
                Visit(continuation);
            }

            node.Order = 0;
            Nodes.Add(node);
        }
    }
}
