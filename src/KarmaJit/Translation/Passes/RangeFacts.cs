using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>What the checks and branches on the way to a statement prove about a value's range there.</summary>
internal sealed class RangeFacts
{
    // How far into an expression to look; beyond it, a value has the range that it has everywhere.
    private const int MaxDepth = 5;

    // The nodes and facts that one question may visit. Facts lead to other facts, and would multiply without end.
    private const int MaxSteps = 400;

    private readonly Fact?[] _facts;
    private readonly Fact?[] _phis;
    private int _steps;

    public RangeFacts(Graph graph, bool countsChecks = true)
    {
        (_facts, _phis) = (new Fact?[graph.NodeCount], new Fact?[graph.NodeCount]);
        foreach (Block block in graph.Blocks)
        {
            if (block.Predecessors is [{ Terminator: Terminator.Branch } fork])
            {
                Assume(fork.Operand!, fork.Successors[0] == block, block, -1);
            }

            for (int i = 0; i < block.Statements.Count; i++)
            {
                Node statement = block.Statements[i];
                if (statement.Op == Op.Check && countsChecks)
                {
                    Add(statement.A, new Fact(block, i, ((Guard)statement).Allowed));
                }
                else if (statement.Op == Op.Guard)
                {
                    Assume(statement.A, true, block, i);
                }
            }
        }
    }

    /// <summary>A value's range just before a statement. It holds there and nowhere else.</summary>
    public Interval At(Node node, Block block, int index)
    {
        _steps = MaxSteps;
        return At(node, block, index, MaxDepth);
    }

    private Interval At(Node node, Block block, int index, int depth)
    {
        if (node.IsConst || depth == 0 || --_steps < 0)
        {
            return node.Range;
        }

        Interval range = node.Op == Op.Phi ? OfPhi(node)
            : node.IsFloating ? Interval.Of(node, Input(0), Input(1), Input(2)).Intersect(node.Range)
            : node.Range;
        for (Fact? fact = node.Id < _facts.Length ? _facts[node.Id] : null; fact is not null; fact = fact.Earlier)
        {
            if (--_steps < 0)
            {
                break;
            }

            if (fact.Block == block ? fact.Index < index : fact.Block.Dominates(block))
            {
                range = range.Intersect(RangeOf(fact, depth));
            }
        }

        // An empty range marks code that never runs, of which it is safest to claim nothing.
        return range.IsEmpty ? node.Range : range;

        Interval Input(int i) => i < node.Inputs.Length ? At(node.Inputs[i], block, index, depth - 1) : default;
    }

    private Interval RangeOf(Fact fact, int depth)
    {
        if (fact.Bound is null)
        {
            return fact.Range;
        }

        Interval words = Interval.Full(IrType.I32);
        Interval bound = At(fact.Bound, fact.Block, fact.Index, depth - 1);
        Interval allowed = fact.Range with { Max = fact.Range.Max + bound.Max };
        return bound.IsNatural && words.Contains(allowed) ? allowed : words;
    }

    private Interval OfPhi(Node phi)
    {
        if (phi.Id >= _phis.Length)
        {
            return phi.Range;
        }

        if (_phis[phi.Id] is not { } known)
        {
            // Where a loop leads back to the phi, only the facts met on the way count.
            _phis[phi.Id] = new Fact(phi.Block!, -1, phi.Range);
            var range = new Interval(long.MaxValue, long.MinValue);
            for (int i = 0; i < phi.Inputs.Length && range != phi.Range; i++)
            {
                range = range.Union(At(phi.Inputs[i], phi.Block!.Predecessors[i], int.MaxValue, MaxDepth));
            }

            _phis[phi.Id] = known = new Fact(phi.Block!, -1, range);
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
            (Node lesser, Node greater) = holds ? (condition.A, condition.B) : (condition.B, condition.A);
            Node origin = lesser.Split(out long offset);
            Add(origin, new Fact(block, index, new Interval(0, holds ? -1 : 0).Shift(-offset), greater));
        }
    }

    private void Add(Node node, Fact fact)
    {
        if (!node.IsConst)
        {
            fact.Earlier = _facts[node.Id];
            _facts[node.Id] = fact;
        }
    }

    /// <summary>A range that holds after a statement. A bound's greatest value is added to its upper end.</summary>
    private sealed record Fact(Block Block, int Index, Interval Range, Node? Bound = null)
    {
        public Fact? Earlier { get; set; }
    }
}
