using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Checks before a counted loop the first and last value of an address that moves by a constant step, and drops its
/// check inside, which is sound because every value lies between those two, however early the loop is left.
/// <code>
/// do { check i; a[i]; i += 2 } while (i &lt; n)   →   check i; guard the last i; do { a[i]; i += 2 } while (i &lt; n)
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

    /// <summary>Where a counter has to stay, relative to its limit, for the loop to go on.</summary>
    private enum Side
    {
        Below,
        Above,

        /// <summary>It only has to differ.</summary>
        Either,
    }

    public static bool Run(Graph graph)
    {
        if (graph.Assumptions.IsCautious)
        {
            return false;
        }

        // Inner loops first, so that the checks before one can go on to leave the next.
        bool changed = false;
        var definitions = new Definitions(graph);
        for (int i = graph.Blocks.Count - 1; i >= 0; i--)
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
        if (_entries.Count > MaxEntries || !_entries.TrueForAll(HoistChecks.MayTakeGuards))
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
            moved += block.Statements.RemoveAll(statement => TryMoveAhead(statement, tests));
        }

        graph.NeedsSimplifying |= moved > 0;
        return moved > 0;
    }

    private bool TryMoveAhead(Node statement, List<Test> tests) =>
        statement is Guard { Op: Op.Check, Allowed.IsEmpty: false, CanMove: true } check
        && (check.Ceiling is null || _induction.IsInvariant(check.Ceiling))
        && tests.Exists(test => TryCheckLimit(check, test) || TryCheckEnds(check, test));

    private bool RunsEveryIteration(Block block) => _latches.TrueForAll(block.Dominates);

    private bool IsKnownAtEntry(Node node) => _entries.TrueForAll(edge => First(node, edge) is not null);

    /// <summary>The test that ends a block, if it leaves the loop by comparing a counter with a limit.</summary>
    private Test? TestIn(Block block)
    {
        if (block.Terminator != Terminator.Branch
            || loop.Contains(block.Successors[0]) == loop.Contains(block.Successors[1]))
        {
            return null;
        }

        Block stay = block.Successors[loop.Contains(block.Successors[0]) ? 0 : 1];
        Node condition = stay == block.Successors[0] ? block.Operand! : !block.Operand!;
        bool isNegated = condition.Op == Op.Not;
        Node compare = isNegated ? condition.A : condition;
        bool canCount = compare.Op == Op.Less || (compare.Op == Op.Equal && isNegated);
        if (!canCount || compare.A.Type != IrType.I32 || compare.MayThrow)
        {
            return null;
        }

        bool isCounterFirst = _induction.IsInvariant(compare.B);
        if (_induction.IsInvariant(compare.A) == isCounterFirst)
        {
            return null;
        }

        // Both counter < limit and !(limit < counter) keep the counter below, the second inclusively.
        Side side = compare.Op == Op.Equal ? Side.Either : isCounterFirst != isNegated ? Side.Below : Side.Above;
        (Node counter, Node limit) = isCounterFirst ? (compare.A, compare.B) : (compare.B, compare.A);
        return new Test(stay, counter, limit, side, IsInclusive: isNegated);
    }

    /// <summary>
    /// For an address that the test itself keeps below a limit, whatever its step, it is enough to check the limit.
    /// </summary>
    private bool TryCheckLimit(Guard check, Test test)
    {
        Node address = check.A;
        bool allowsZero = check.Allowed is { Min: <= 0, Max: >= 0 };
        bool isTested = address == test.Counter && test.Stay.Dominates(check.Block!);

        // Then only the first iteration's address has not been through the test.
        bool wasTestedLastTime = address.Op == Op.Phi && address.Block == loop.Header
            && _induction.NextOf(address) == test.Counter;
        if (test.Side != Side.Below || !allowsZero || !(isTested || wasTestedLastTime))
        {
            return false;
        }

        Interval addresses = check.Allowed with { Min = 0 };
        Interval limits = test.IsInclusive ? addresses : addresses with { Max = addresses.Max + 1 };
        foreach (Block edge in _entries)
        {
            AddCheck(edge, check, test.Limit, limits).Reach -= test.IsInclusive ? 0 : 1;
            if (!isTested)
            {
                AddCheck(edge, check, First(address, edge)!, addresses);
            }
        }

        if (!isTested)
        {
            address.Range = addresses;
        }

        return true;
    }

    /// <summary>For an address that moves in step with the counter, checks its first value and its last.</summary>
    private bool TryCheckEnds(Guard check, Test test)
    {
        Node address = check.A;
        long step = _induction.StepOf(address) ?? 0;
        long counterStep = _induction.StepOf(test.Counter) ?? 0;

        // A check that some iterations skip may be guarding an address that is out of range in just those. A loop that
        // walks a stack is a recursion, which ends for other reasons than its count.
        if (step == 0 || check.IsStack || !test.IsFailedInTheEnd(counterStep) || !RunsEveryIteration(check.Block!)
            || !IsKnownAtEntry(address) || !IsKnownAtEntry(test.Counter))
        {
            return false;
        }

        bool followsTest = test.Stay.Dominates(check.Block!);
        foreach (Block edge in _entries)
        {
            Node first = First(address, edge)!;
            Node steps = CountPasses(test, counterStep, edge) - (followsTest ? 1 : 0);
            Node last = first.Apply(Op.WidenSigned) + steps.With(Op.Mul, step);
            Node staysInside = step > 0
                ? last.With(Op.LessSigned, check.Allowed.Max + 1)
                : !last.With(Op.LessSigned, check.Allowed.Min);
            AddCheck(edge, check, first, check.Allowed);
            AddGuard(edge, staysInside);
            if (step > 0 && check.Ceiling is { } ceiling)
            {
                AddGuard(edge, (last + check.Reach).With(Op.LessSigned, ceiling.Apply(Op.WidenSigned)));
            }
        }

        // Behind the test, the check says nothing of the value with which the loop is left.
        if (address.Op == Op.Phi && !followsTest)
        {
            address.Range = check.Allowed;
        }

        return true;
    }

    /// <summary>How many times the test will let the loop go on, as an I64. It may add a guard to make sure.</summary>
    private Node CountPasses(Test test, long step, Block edge)
    {
        Node start = First(test.Counter, edge)!;
        (Node from, Node to) = step > 0 ? (start, test.Limit) : (test.Limit, start);
        if (test.Side == Side.Either)
        {
            return (to - from).Apply(Op.Widen);
        }

        long stride = Math.Abs(step);
        Node distance = to.Apply(Op.Widen) - from.Apply(Op.Widen) + (test.IsInclusive ? 1 : 0);
        Node distanceOrZero = distance & ~(distance >> 63);
        Node passes = (distanceOrZero + (stride - 1)).With(Op.Div, stride);
        if (test.IsInclusive || stride > 1)
        {
            // The counter must not wrap around instead of failing the test.
            Node end = start.Apply(Op.Widen) + passes.With(Op.Mul, step);
            AddGuard(edge, end.With(Op.Less, 1L << 32));
        }

        return passes;
    }

    /// <summary>A value in the first iteration after an entry, if that can be told there.</summary>
    private Node? First(Node node, Block edge) =>
        definitions.OnEdge(node, loop.Header, loop.Header.Predecessors.IndexOf(edge));

    private static Guard AddCheck(Block edge, Guard original, Node value, Interval allowed)
    {
        Guard check = edge.Append(original.CopyFor(value, edge.EndState!));
        check.Allowed = allowed;
        return check;
    }

    private void AddGuard(Block edge, Node condition) =>
        edge.Append(new Guard(graph, Op.Guard, condition, edge.EndState! with { }) { Site = loop.Header.Address });

    /// <param name="Stay">The block that it leads to while the loop goes on.</param>
    /// <param name="Counter">The varying value.</param>
    /// <param name="Limit">The invariant one.</param>
    /// <param name="Side">Where the one has to stay, relative to the other.</param>
    /// <param name="IsInclusive">Whether a counter that has to stay below or above may also equal the limit.</param>
    private sealed record Test(Block Stay, Node Counter, Node Limit, Side Side, bool IsInclusive)
    {
        /// <summary>Whether a counter with some step moves towards the limit, and cannot step over it unseen.</summary>
        public bool IsFailedInTheEnd(long step) => Side switch
        {
            Side.Below => step > 0,
            Side.Above => step < 0,
            _ => step is 1 or -1,
        };
    }
}
