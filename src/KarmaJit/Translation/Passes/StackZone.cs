using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Confines stack accesses to the top of memory and computed ones to the rest, so that neither can alias the other.
/// It is sound because their checks are narrowed to match, and free because they were checked anyway.
/// </summary>
internal sealed class StackZone(Graph graph)
{
    private readonly HashSet<Node> _stackBases = [];
    private readonly List<Access> _others = [];

    /// <param name="floor">The line between the two.</param>
    /// <param name="stackSites">Instructions that are known to address the stack, though the front end did not say so.</param>
    public void Run(uint floor, HashSet<int> stackSites)
    {
        List<Access> accesses = Accesses();
        accesses.ForEach(access => access.Check!.IsStack |= stackSites.Contains((int)access.Site));
        FindStackBases(accesses);
        _others.AddRange(accesses.FindAll(access => !(access.Check!.IsStack |= IsOnStack(access.A))));
        if (_others.Count == accesses.Count)
        {
            _others.Clear();
            return;
        }

        foreach (Access access in accesses)
        {
            access.Confine(access.Check!.IsStack ? new Interval(floor, long.MaxValue) : new Interval(0, floor - 1));
        }
    }

    /// <summary>Finds the accesses that later passes have shown to address the stack after all. Their checks would always fail.</summary>
    /// <returns>Whether any site was new.</returns>
    public bool FindMisplaced(HashSet<int> stackSites)
    {
        int known = stackSites.Count;
        if (_others.Count > 0)
        {
            FindStackBases(Accesses());
            _others.FindAll(access => IsOnStack(graph.Resolve(access.A))).ForEach(access => stackSites.Add((int)access.Site));
        }

        return stackSites.Count > known;
    }

    private List<Access> Accesses()
    {
        var accesses = new List<Access>();
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements)
            {
                if (statement is Access { Check: not null, A.IsConst: false } access)
                {
                    accesses.Add(access);
                }
            }
        }

        return accesses;
    }

    private void FindStackBases(List<Access> accesses)
    {
        accesses.FindAll(access => access.Check!.IsStack).ForEach(access => _stackBases.Add(access.A.Split(out _)));
        for (int known = 0; known != _stackBases.Count;)
        {
            known = _stackBases.Count;
            graph.Blocks.ForEach(block => _stackBases.UnionWith(block.Phis.FindAll(phi => Array.Exists(phi.Inputs, input => IsOnStack(input)))));
        }
    }

    // An element of a local array is the frame plus an index or two.
    private bool IsOnStack(Node address, int depth = 4) =>
        _stackBases.Contains(address)
        || (depth > 0 && address.Op == Op.Add && (IsOnStack(address.A, depth - 1) || IsOnStack(address.B, depth - 1)))
        || (depth > 0 && address.Op == Op.Sub && IsOnStack(address.A, depth - 1));
}
