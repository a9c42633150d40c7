using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>What the checks and branches on the way to a statement prove about a value's range there.</summary>
internal sealed class RangeFacts
{
    // How far into an expression to look; beyond it, a value has the range that it has everywhere.
    private const int MaxDepth = 5;

    private readonly Dictionary<Node, List<Fact>> _facts = [];
    private readonly Dictionary<Node, Fact> _phis = [];

    public RangeFacts(Graph graph)
    {
        foreach (Block block in graph.Blocks)
        {
            if (block.Predecessors is [{ Terminator: Terminator.Branch } fork])
            {
                Assume(fork.Operand!, fork.Successors[0] == block, block, -1);
            }

            for (int i = 0; i < block.Statements.Count; i++)
            {
                if (block.Statements[i] is Guard { Op: Op.Check } check)
                {
                    Add(check.A, new Fact(block, i, check.Allowed));
                }
                else if (block.Statements[i].Op == Op.Guard)
                {
                    Assume(block.Statements[i].A, true, block, i);
                }
            }
        }
    }

    /// <summary>A value's range just before a statement.</summary>
    public Interval At(Node node, Block block, int index, int depth = MaxDepth)
    {
        if (node.IsConst || depth == 0)
        {
            return node.Range;
        }

        Interval range = node.Op == Op.Phi ? OfPhi(node)
            : node.IsFloating ? Interval.Of(node, Input(0), Input(1), Input(2)).Intersect(node.Range)
            : node.Range;
        foreach (Fact fact in _facts.TryGetValue(node, out List<Fact>? facts) ? facts : [])
        {
            if (fact.Block == block ? fact.Index >= index : !fact.Block.Dominates(block))
            {
                continue;
            }

            if (fact.Bound is null)
            {
                range = range.Intersect(fact.Range);
            }
            else if (At(fact.Bound, fact.Block, fact.Index, depth - 1) is { IsNatural: true } bound
                && fact.Range with { Max = fact.Range.Max + bound.Max } is var allowed && Interval.Full(IrType.I32).Contains(allowed))
            {
                range = range.Intersect(allowed);
            }
        }

        // An empty range marks code that never runs, of which it is safest to claim nothing.
        return range.IsEmpty ? node.Range : range;

        Interval Input(int i) => i < node.Inputs.Length ? At(node.Inputs[i], block, index, depth - 1) : default;
    }

    private Interval OfPhi(Node phi)
    {
        if (!_phis.TryGetValue(phi, out Fact? known))
        {
            // Where a loop leads back to the phi, only the facts met on the way count.
            _phis[phi] = new Fact(phi.Block!, -1, phi.Range);
            var range = new Interval(long.MaxValue, long.MinValue);
            for (int i = 0; i < phi.Inputs.Length && range != phi.Range; i++)
            {
                range = range.Union(At(phi.Inputs[i], phi.Block!.Predecessors[i], int.MaxValue));
            }

            _phis[phi] = known = new Fact(phi.Block!, -1, range);
        }

        return known.Range;
    }

    private void Assume(Node condition, bool holds, Block block, int index)
    {
        if (condition.Op == Op.Not)
        {
            Assume(condition.A, !holds, block, index);
            return;
        }

        Add(condition, new Fact(block, index, holds ? new Interval(1, 1) : new Interval(0, 0)));
        if (condition is { Op: Op.Less, A.Type: IrType.I32 })
        {
            // An unsigned value below a natural one is natural too.
            Node origin = (holds ? condition.A : condition.B).Split(out long offset);
            Add(origin, new Fact(block, index, new Interval(0, holds ? -1 : 0).Shift(-offset), holds ? condition.B : condition.A));
        }
    }

    private void Add(Node node, Fact fact) => (_facts.TryGetValue(node, out List<Fact>? facts) ? facts : _facts[node] = []).Add(fact);

    /// <summary>A range that holds after a statement. If it has a bound, the bound's greatest value is added to its upper end.</summary>
    private sealed record Fact(Block Block, int Index, Interval Range, Node? Bound = null);
}
