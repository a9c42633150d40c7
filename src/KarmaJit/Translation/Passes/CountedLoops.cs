using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Checks before a counted loop the first and last value of an address that moves by a constant step, and drops its
/// check inside. Every value between lies between the two, however early the loop is left.
/// <code>
/// do { check i; a[i]; i += 2 } while (i &lt; n)      check i; guard the last i; do { a[i]; i += 2 } while (i &lt; n)
/// </code>
/// </summary>
internal sealed class CountedLoops(Graph graph, Definitions definitions, Loop loop)
{
    // Each entry gets its own guards, and each check is tried against each test.
    private const int MaxEntries = 2;
    private const int MaxTests = 4;

    private readonly Induction _induction = new(definitions, loop);
    private readonly List<Block> _latches = loop.Header.Predecessors.FindAll(loop.Contains);
    private readonly List<Block> _entries = loop.Header.Predecessors.FindAll(edge => !loop.Contains(edge));

    public static bool Run(Graph graph)
    {
        bool changed = false;
        var definitions = new Definitions(graph);
        for (int i = graph.Blocks.Count - 1; i >= 0 && !graph.Assumptions.IsCautious; i--)
        {
            if (graph.Blocks[i].IsLoopHeader)
            {
                changed |= new CountedLoops(graph, definitions, graph.Blocks[i].Loop!).MoveChecksAhead();
            }
        }

        return changed;
    }

    private bool MoveChecksAhead()
    {
        if (_entries.Count > MaxEntries || _entries.Exists(edge => edge.EndState is null))
        {
            return false;
        }

        List<Block> blocks = graph.Blocks.FindAll(block => block.Loop == loop);
        List<Test> tests = [];
        foreach (Block block in blocks)
        {
            if (tests.Count < MaxTests && RunsEveryIteration(block) && TestIn(block) is { } test)
            {
                tests.Add(test);
            }
        }

        int moved = 0;
        foreach (Block block in tests.Count > 0 ? blocks : [])
        {
            moved += block.Statements.RemoveAll(statement =>
                statement is Guard { Op: Op.Check, Allowed.IsEmpty: false, A.MayThrow: false } check
                && tests.Exists(test => TryBound(check, test) || TryCount(check, test)));
        }

        graph.NeedsSimplifying |= moved > 0;
        return moved > 0;
    }

    private bool RunsEveryIteration(Block block) => _latches.TrueForAll(block.Dominates);

    private bool IsKnownAtEntry(Node node) => _entries.TrueForAll(edge => First(node, edge) is not null);

    /// <summary>
    /// The comparison of a varying value with an invariant one that keeps the loop going at the end of a block, if
    /// there is one.
    /// </summary>
    private Test? TestIn(Block block)
    {
        if (block.Terminator != Terminator.Branch
            || loop.Contains(block.Successors[0]) == loop.Contains(block.Successors[1]))
        {
            return null;
        }

        Block stay = block.Successors[loop.Contains(block.Successors[0]) ? 0 : 1];
        Node condition = stay == block.Successors[0] ? block.Operand! : !block.Operand!;
        bool negated = condition.Op == Op.Not;
        Node compare = negated ? condition.A : condition;
        bool keepsGoing = compare.Op == Op.Less || (compare.Op == Op.Equal && negated);
        if (!keepsGoing || compare.A.Type != IrType.I32 || compare.MayThrow
            || _induction.IsInvariant(compare.A) == _induction.IsInvariant(compare.B))
        {
            return null;
        }

        bool counterFirst = _induction.IsInvariant(compare.B);
        int direction = compare.Op == Op.Equal ? 0 : counterFirst != negated ? 1 : -1;
        (Node counter, Node limit) = counterFirst ? (compare.A, compare.B) : (compare.B, compare.A);
        return new Test(stay, counter, limit, direction, IsInclusive: negated);
    }

    /// <summary>
    /// For an address that the test itself keeps below a limit, whatever its step, it is enough to check the limit.
    /// </summary>
    private bool TryBound(Guard check, Test test)
    {
        bool isTested = check.A == test.Counter && test.Stay.Dominates(check.Block!);
        bool wasTested = check.A is { Op: Op.Phi } phi && phi.Block == loop.Header
            && _induction.NextOf(phi) == test.Counter;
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
        if (_induction.StepOf(check.A) is not (not 0 and long step)
            || _induction.StepOf(test.Counter) is not { } counting)
        {
            return false;
        }

        // A check that some iterations skip may be guarding an address that is out of range in just those.
        bool nearsLimit = test.Direction == 0 ? Math.Abs(counting) == 1 : Math.Sign(counting) == test.Direction;
        if (!nearsLimit || !RunsEveryIteration(check.Block!) || !IsKnownAtEntry(check.A)
            || !IsKnownAtEntry(test.Counter))
        {
            return false;
        }

        bool afterTest = test.Stay.Dominates(check.Block!);
        foreach (Block edge in _entries)
        {
            Node first = First(check.A, edge)!;
            Node last =
                first.Apply(Op.WidenSigned) + (Passes(test, counting, edge) - (afterTest ? 1 : 0)).With(Op.Mul, step);
            AddCheck(edge, check, first, check.Allowed);
            AddGuard(edge, step > 0
                ? last.With(Op.LessSigned, check.Allowed.Max + 1)
                : !last.With(Op.LessSigned, check.Allowed.Min));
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

    private Node? First(Node node, Block edge) =>
        definitions.OnEdge(node, loop.Header, loop.Header.Predecessors.IndexOf(edge));

    private void AddCheck(Block edge, Guard original, Node value, Interval allowed) =>
        edge.Append(
            new Guard(graph, Op.Check, value, edge.EndState! with { }) { Allowed = allowed, Site = original.Site });

    private void AddGuard(Block edge, Node condition) =>
        edge.Append(new Guard(graph, Op.Guard, condition, edge.EndState! with { }) { Site = loop.Header.Address });

    /// <param name="Stay">The block that it leads to while the loop goes on.</param>
    /// <param name="Counter">The varying value.</param>
    /// <param name="Limit">The invariant one.</param>
    /// <param name="Direction">
    /// 1 if the counter has to stay below the limit, -1 if above, 0 if it only has to differ.
    /// </param>
    /// <param name="IsInclusive">Whether a counter that has to stay below or above may also equal the limit.</param>
    private sealed record Test(Block Stay, Node Counter, Node Limit, int Direction, bool IsInclusive);
}
