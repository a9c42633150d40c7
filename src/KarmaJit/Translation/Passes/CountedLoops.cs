using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Checks before a counted loop the first and last value of an address that moves by a constant step, and drops its
/// check inside. Every value between lies between the two, however early the loop is left.
/// </summary>
internal sealed class CountedLoops(Graph graph, Homes homes, Loop loop)
{
    private readonly Induction _induction = new(homes, loop);
    private readonly List<Block> _latches = loop.Header.Predecessors.FindAll(loop.Contains);
    private readonly List<Block> _entries = loop.Header.Predecessors.FindAll(edge => !loop.Contains(edge));

    public static void Run(Graph graph)
    {
        var homes = new Homes(graph);
        for (int i = graph.Blocks.Count - 1; i >= 0; i--)
        {
            if (graph.Blocks[i].IsLoopHeader)
            {
                new CountedLoops(graph, homes, graph.Blocks[i].Loop!).Predicate();
            }
        }
    }

    private void Predicate()
    {
        if (_entries.Count > 2 || _entries.Exists(edge => edge.Departure is null))
        {
            return;
        }

        List<Block> blocks = graph.Blocks.FindAll(block => block.Loop == loop);
        List<Test> tests = blocks.FindAll(block => _latches.TrueForAll(block.Dominates)).ConvertAll(TestIn).FindAll(test => test is not null)!;
        foreach (Block block in tests.Count > 0 ? blocks : [])
        {
            block.Statements.RemoveAll(statement =>
                statement is Guard { Op: Op.Check, Allowed.IsEmpty: false, A.MayThrow: false } check
                && tests.Exists(test => TryBound(check, test) || TryCount(check, test)));
        }
    }

    /// <summary>The comparison of a varying value with an invariant one that keeps the loop going at the end of a block, if there is one.</summary>
    private Test? TestIn(Block block)
    {
        if (block.Terminator != Terminator.Branch || loop.Contains(block.Successors[0]) == loop.Contains(block.Successors[1]))
        {
            return null;
        }

        Block stay = block.Successors[loop.Contains(block.Successors[0]) ? 0 : 1];
        Node condition = stay == block.Successors[0] ? block.Operand! : !block.Operand!;
        bool negated = condition.Op == Op.Not;
        if ((negated ? condition.A : condition) is not { Op: Op.Less or Op.Equal, A.Type: IrType.I32, MayThrow: false } compare
            || _induction.IsInvariant(compare.A) == _induction.IsInvariant(compare.B) || (compare.Op == Op.Equal && !negated))
        {
            return null;
        }

        bool counterFirst = _induction.IsInvariant(compare.B);
        int direction = compare.Op == Op.Equal ? 0 : counterFirst != negated ? 1 : -1;
        return new Test(stay, compare.Inputs[counterFirst ? 0 : 1], compare.Inputs[counterFirst ? 1 : 0], direction, IsInclusive: negated);
    }

    /// <summary>For an address that the test itself keeps below a limit, whatever its step, it is enough to check the limit.</summary>
    private bool TryBound(Guard check, Test test)
    {
        bool isTested = check.A == test.Counter && test.Stay.Dominates(check.Block!);
        bool wasTested = check.A is { Op: Op.Phi } phi && phi.Block == loop.Header && _induction.NextOf(phi) == test.Counter;
        if (test.Direction <= 0 || check.Allowed.Min > 0 || check.Allowed.Max < 0 || !(isTested || wasTested))
        {
            return false;
        }

        foreach (Block edge in _entries)
        {
            AddCheck(edge, check, test.Limit, new Interval(0, check.Allowed.Max + (test.IsInclusive ? 0 : 1)));
            if (!isTested)
            {
                AddCheck(edge, check, First(check.A, edge)!, check.Allowed with { Min = 0 });
            }
        }

        check.A.Range = isTested ? check.A.Range : check.Allowed with { Min = 0 };
        return true;
    }

    private bool TryCount(Guard check, Test test)
    {
        // A check that some iterations skip may be guarding an address that is out of range in just those.
        if (_induction.StepOf(check.A) is not { } step || step == 0 || _induction.StepOf(test.Counter) is not { } counting
            || (test.Direction == 0 ? Math.Abs(counting) != 1 : Math.Sign(counting) != test.Direction)
            || !_latches.TrueForAll(check.Block!.Dominates) || First(check.A, _entries[0]) is null || First(test.Counter, _entries[0]) is null)
        {
            return false;
        }

        bool afterTest = test.Stay.Dominates(check.Block);
        foreach (Block edge in _entries)
        {
            Node first = First(check.A, edge)!;
            Node last = first.Apply(Op.WidenSigned) + (Passes(test, counting, edge) - (afterTest ? 1 : 0)).With(Op.Mul, step);
            AddCheck(edge, check, first, check.Allowed);
            AddGuard(edge, step > 0 ? last.With(Op.LessSigned, check.Allowed.Max + 1) : !last.With(Op.LessSigned, check.Allowed.Min));
        }

        check.A.Range = check.A.Op == Op.Phi && !afterTest ? check.Allowed : check.A.Range;
        return true;
    }

    /// <summary>How many times the test will let the loop go on, as an I64.</summary>
    private Node Passes(Test test, long step, Block edge)
    {
        Node start = First(test.Counter, edge)!;
        (Node from, Node to) = step > 0 ? (start, test.Limit) : (test.Limit, start);
        if (test.Direction == 0)
        {
            return (to - from).Apply(Op.Widen);
        }

        Node distance = to.Apply(Op.Widen) - from.Apply(Op.Widen) + (test.IsInclusive ? 1 : 0);
        Node passes = ((distance & ~(distance >> 63)) + (Math.Abs(step) - 1)).With(Op.Div, Math.Abs(step));
        if (test.IsInclusive || Math.Abs(step) > 1)
        {
            // The counter must not wrap around instead of failing the test.
            AddGuard(edge, (start.Apply(Op.Widen) + passes.With(Op.Mul, step)).With(Op.Less, 1L << 32));
        }

        return passes;
    }

    private Node? First(Node node, Block edge) => homes.OnEdge(node, loop.Header, loop.Header.Predecessors.IndexOf(edge));

    private void AddCheck(Block edge, Guard original, Node value, Interval allowed) =>
        edge.Append(new Guard(graph, Op.Check, value, edge.Departure! with { }) { Allowed = allowed, Site = original.Site });

    private void AddGuard(Block edge, Node condition) =>
        edge.Append(new Guard(graph, Op.Guard, condition, edge.Departure! with { }) { Site = loop.Header.Address });

    /// <param name="Stay">The block that it leads to while the loop goes on.</param>
    /// <param name="Counter">The varying value.</param>
    /// <param name="Limit">The invariant one.</param>
    /// <param name="Direction">1 if the counter has to stay below the limit, -1 if above, 0 if it only has to differ.</param>
    /// <param name="IsInclusive">Whether a counter that has to stay below or above may also equal the limit.</param>
    private sealed record Test(Block Stay, Node Counter, Node Limit, int Direction, bool IsInclusive);
}
