namespace KarmaJit.Translation.Planning;

/// <summary>
/// A place in a region: a copy of a guest block or, without one, a switchboard, where the returns of one function or the
/// computed jumps through one table meet and part again. Meeting first keeps the region's loops natural.
/// </summary>
internal sealed class PlanNode(GuestBlock? block)
{
    public GuestBlock? Block { get; } = block;

    /// <summary>Where its jumps stay inside the region: guest blocks, or a single switchboard.</summary>
    public List<PlanNode> Targets { get; } = [];

    /// <summary>For a call, the return site, if the region holds it.</summary>
    public PlanNode? Continuation { get; set; }

    /// <summary>Whether a call that ends it can go to a target that the region does not hold.</summary>
    public bool CallsOut { get; set; }

    /// <summary>The number of edges that arrive.</summary>
    public int Arrivals { get; set; }

    /// <summary>Its place in reverse postorder. Every cycle has an edge that does not lead to a greater one.</summary>
    public int Order { get; set; }

    public PlanNode? TargetAt(uint address) => Targets.Find(target => target.Block?.Start == address);
}

/// <summary>The guest code that one method will hold.</summary>
/// <param name="Entry">Where it starts.</param>
/// <param name="Nodes">All of it, in reverse postorder.</param>
/// <param name="Size">The number of instructions, counting each copy.</param>
internal sealed record RegionPlan(PlanNode Entry, List<PlanNode> Nodes, int Size)
{
    public IEnumerable<GuestBlock> Blocks => Nodes.Select(node => node.Block).OfType<GuestBlock>();
}
