using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Computes both arms of a short branch and selects the result, where the arms at most store and cannot throw.
/// RyuJIT does not do this inside loops, which is where a misprediction hurts.
/// <code>if c goto b1(x) else b1(x - y)   →   goto b1(select(c, x, x - y))</code>
/// </summary>
internal static class Selects
{
    // A misprediction costs about fifteen cycles, and happens half the time at worst.
    private const int MaxCost = 14;
    private const int SelectCost = 3;
    private const int MaxWorkInExit = 3 * MaxCost;
    private const int MaxNodesSeen = 64;
    private const int Never = 1000;

    // A branch that the profile shows to go its rarer way more than once in so many times is not trusted to be
    // predicted.
    private const int MaxBias = 8;

    /// <summary>
    /// Returns whether it removed any branch, which may have made a shorter one of the branch around it.
    /// </summary>
    public static bool Run(Graph graph)
    {
        Liveness? liveness = null;
        RangeFacts? facts = null;

        // All are chosen before any is converted, since the facts about an arm are false once it always runs.
        List<Block> forks = graph.Blocks.FindAll(IsWorthConverting);
        forks.ForEach(Convert);
        graph.HasNewEdges |= forks.Count > 0;
        return forks.Count > 0;

        bool IsWorthConverting(Block fork)
        {
            return fork is { Terminator: Terminator.Branch, Successors: [var yes, var no] }
                && JoinOf(yes) is { } join && JoinOf(no) == join
                && Cost(fork, join, liveness ??= new Liveness(graph)) <= MaxCost
                && yes.Statements.TrueForAll(CanMove) && no.Statements.TrueForAll(CanMove);

            bool CanMove(Node store) => ConditionalStores.CanMove(store, fork, facts ??= new RangeFacts(graph));
        }
    }

    private static Block? JoinOf(Block arm) =>
        arm.Terminator == Terminator.Jump && arm.Statements.TrueForAll(statement => statement.Op == Op.Store)
            ? arm.Successors[0]
            : null;

    private static int Cost(Block fork, Block join, Liveness liveness)
    {
        Node condition = fork.Operand!;
        int yes = join.Predecessors.IndexOf(fork.Successors[0]);
        int no = join.Predecessors.IndexOf(fork.Successors[1]);
        int cost = 0;
        bool picksExtreme = false;
        foreach (Node phi in join.Phis)
        {
            (Node a, Node b) = (phi.Inputs[yes], phi.Inputs[no]);
            if (a == b)
            {
                continue;
            }

            // A division counts even in a dead phi, which the exit of a guard that is hoisted later may revive.
            bool isCostly = liveness.IsNeededInside(phi) && !(a.IsConst && b.IsConst);
            bool staysBranch =
                phi.Type == IrType.F64 || (!WentBothWays(fork) && LooksPredictable(condition, phi, a, b));
            if (a.MayThrow || b.MayThrow || (isCostly && staysBranch))
            {
                return Never;
            }

            int work = liveness.IsLive(phi)
                ? Work(a, Parts(b, Parts(condition, []))) + Work(b, Parts(a, Parts(condition, [])))
                : 0;

            // What only exits need is computed in them. That is free in a loop, but elsewhere an exit always follows.
            if (fork.Loop is null && work > MaxWorkInExit)
            {
                return Never;
            }

            if (liveness.IsNeededInside(phi))
            {
                cost += SelectCost + work;
                picksExtreme |= IsExtreme(condition, a, b);
            }
        }

        // A simple compiler keeps every variable in a cell. Stores on both paths pay only where a branch is a gamble.
        List<Node> stores = [.. fork.Successors[0].Statements, .. fork.Successors[1].Statements];
        if (stores.Count > 0 && !(fork.Weights is [_, _] ? WentBothWays(fork) : picksExtreme || OrdersData(condition)))
        {
            return Never;
        }

        foreach (Node store in stores)
        {
            bool isSelected = join.Phis.Exists(phi => phi.Inputs[yes] == store.B || phi.Inputs[no] == store.B);
            cost += 1 + (isSelected ? 0 : SelectCost + Work(store.B, Parts(condition, [])));
        }

        return cost;
    }

    private static Node TestOf(Node condition) => condition.Op == Op.Not ? condition.A : condition;

    /// <summary>Whether a condition tells the greater of two values from the lesser.</summary>
    private static bool IsExtreme(Node condition, Node a, Node b) =>
        TestOf(condition) is { Op: Op.Less } test
        && ((test.A == a && test.B == b) || (test.A == b && test.B == a));

    /// <summary>Whether a condition orders two elements of arrays, as sorting and searching do.</summary>
    private static bool OrdersData(Node condition) =>
        TestOf(condition) is { Op: Op.Less } test
        && Array.TrueForAll(test.Inputs, input => input is Access { Op: Op.Load, IsStack: false, A.IsConst: false });

    private static bool WentBothWays(Block fork) =>
        fork.Weights is [uint yes, uint no] && Math.Min(yes, no) > MaxBias + (Math.Max(yes, no) / MaxBias);

    // A select on such a condition would only lengthen the loop's chain.
    private static bool LooksPredictable(Node condition, Node result, Node a, Node b)
    {
        Node test = TestOf(condition);
        if (test.Op == Op.Equal)
        {
            // A value that has many bits seldom equals a constant.
            return test.B.IsConst && test.A.Op is not (Op.And or Op.Load or Op.Shr or Op.Low)
                && !new Interval(0, byte.MaxValue).Contains(test.A.Range);
        }

        // The greatest of all values so far seldom changes. One that is worked on before the next turn may well.
        bool fillsTable =
            result.Block!.Statements.Exists(statement => statement.Op == Op.Store && statement.B == result);
        return IsExtreme(test, a, b) && !fillsTable && (IsCarried(a) || IsCarried(b));

        bool IsCarried(Node value) =>
            value is { Op: Op.Phi, Block.IsLoopHeader: true } && Array.IndexOf(value.Inputs, result) >= 0;
    }

    /// <summary>Adds an expression's nearest parts to a set.</summary>
    private static HashSet<Node> Parts(Node node, HashSet<Node> parts)
    {
        List<Node> found = [node];
        for (int i = 0; i < found.Count && i < MaxNodesSeen; i++)
        {
            if (parts.Add(found[i]) && found[i].IsFloating)
            {
                found.AddRange(found[i].Inputs);
            }
        }

        return parts;
    }

    /// <summary>The operations that a value needs beyond those that are computed anyway.</summary>
    private static int Work(Node node, HashSet<Node> computed)
    {
        if (!node.IsFloating || node.IsConst || !computed.Add(node))
        {
            return 0;
        }

        int work = node.Op is Op.Div or Op.Rem or Op.DivSigned or Op.DivDouble ? MaxCost : 1;
        Array.ForEach(node.Inputs, input => work += work > MaxCost ? 0 : Work(input, computed));
        return work;
    }

    private static void Convert(Block fork)
    {
        (Block yes, Block no) = (fork.Successors[0], fork.Successors[1]);
        Block join = yes.Successors[0];
        ConditionalStores.Move(yes, fork);
        ConditionalStores.Move(no, fork);
        (int kept, int dropped) = (join.Predecessors.IndexOf(yes), join.Predecessors.IndexOf(no));
        join.Phis.ForEach(phi => phi.Inputs[kept] = fork.Operand!.Select(phi.Inputs[kept], phi.Inputs[dropped]));
        join.RemovePredecessor(no);
        yes.EndState = yes.EndState is { } a && no.EndState is { } b && a.Pc == b.Pc
            ? a with { Values = Merge(fork.Operand!, a.Values, b.Values) }
            : null;
        (fork.Terminator, fork.Operand, fork.Successors) = (Terminator.Jump, null, [yes]);
    }

    private static Node?[] Merge(Node condition, Node?[] yes, Node?[] no)
    {
        var values = new Node?[yes.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = condition.Select(yes[i]!, no[i]!);
        }

        return values;
    }
}
