using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Confines stack accesses to the top of memory and computed ones to the rest, so that neither can alias the other.
/// It is sound because their checks are narrowed to match, and free because they were checked anyway.
/// <code>check r14 in 0..top; check p in 0..top   →   check r14 in floor..top; check p in 0..floor - 1</code>
/// </summary>
internal sealed class StackZone
{
    // An element of a local array is the frame plus an index or two.
    private const int MaxDepth = 4;

    // Each round follows a stack address through one more loop.
    private const int MaxRounds = 8;

    private readonly List<Guard> _checks = [];
    private readonly HashSet<Node> _stackBases = [];

    private StackZone(Graph graph)
    {
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements)
            {
                if (statement.Op == Op.Check && statement is Guard { A.IsConst: false } check)
                {
                    _checks.Add(check);
                    check.IsStack |= graph.Assumptions.StackSites.Contains((int)check.Site);
                }
            }
        }

        _checks.FindAll(check => check.IsStack).ForEach(check => _stackBases.Add(check.A.Split(out _)));
        for (int round = 0, known = 0; round < MaxRounds && known != _stackBases.Count; round++)
        {
            known = _stackBases.Count;
            graph.Blocks.ForEach(block => block.Phis.ForEach(AddIfOnStack));
        }
    }

    public static bool Run(Graph graph)
    {
        if (!Applies(graph) || new StackZone(graph) is not { _stackBases.Count: > 0 } zone)
        {
            return false;
        }

        zone.Misplaced().ForEach(check => check.IsStack = true);
        uint floor = graph.Assumptions.StackFloor;
        foreach (Block block in graph.Blocks)
        {
            foreach (Node statement in block.Statements)
            {
                if (statement is Access { Check: { } check, A.IsConst: false } access)
                {
                    access.Confine(check.IsStack ? new Interval(floor, long.MaxValue) : new Interval(0, floor - 1));
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Notes the accesses that later passes have shown to address the stack after all, whose checks would always fail.
    /// It changes nothing, and so returns false.
    /// </summary>
    public static bool Review(Graph graph)
    {
        foreach (Guard check in Applies(graph) ? new StackZone(graph).Misplaced() : [])
        {
            bool isNews = graph.Assumptions.StackSites.Add((int)check.Site);
            graph.Assumptions.AreRefuted |= isNews;
        }

        return false;
    }

    private static bool Applies(Graph graph) => graph.Assumptions is { IsCautious: false, StackFloor: not 0 };

    private List<Guard> Misplaced() => _checks.FindAll(check => !check.IsStack && IsOnStack(check.A, MaxDepth));

    private void AddIfOnStack(Node phi)
    {
        if (Array.Exists(phi.Inputs, input => IsOnStack(input, MaxDepth)))
        {
            _stackBases.Add(phi);
        }
    }

    private bool IsOnStack(Node address, int depth) =>
        _stackBases.Contains(address)
        || (depth > 0 && address.Op is Op.Add or Op.Sub && IsOnStack(address.A, depth - 1))
        || (depth > 0 && address.Op == Op.Add && IsOnStack(address.B, depth - 1));
}
