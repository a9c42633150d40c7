using System.Reflection.Emit;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Keeps from RyuJIT the patterns that some runtime which we accept compiles wrongly, or never finishes compiling. The
/// numbers are those of the reports in dotnet/runtime. A compiled program does not know its runtime, so all of them
/// always apply. Most hide one operand, by an exclusive or with a zero that RyuJIT has to load.
/// </summary>
internal sealed class RyuJitWorkarounds
{
    // RyuJIT tests a switch of two targets and up to so many cases against the bits of a constant.
    private const int BitTestWidth = 64;

    private readonly Liveness _liveness;
    private readonly bool[] _hidesFirstOperand;
    private readonly bool[] _hidesResult;
    private readonly bool[] _needsEffect;
    private readonly Dictionary<Node, bool> _counts = [];

    public RyuJitWorkarounds(Graph graph, Liveness liveness)
    {
        _liveness = liveness;
        _hidesFirstOperand = new bool[graph.NodeCount];
        _hidesResult = new bool[graph.NodeCount];
        _needsEffect = new bool[graph.Blocks.Count];
        HideRotations();
        HideLongChainsOfEqualities(graph);
        HideRepeatedComparisons(graph);
        foreach (Node node in liveness.Nodes)
        {
            HideComplementedCondition(node);
            HideWidenedCounters(node);
        }

        BreakIdleCycles(graph);
    }

    /// <summary>#131716: a table of exactly 64 cases may go to the wrong one of two targets.</summary>
    public static int SafeTableSize(int cases) => cases == BitTestWidth ? cases + 1 : cases;

    /// <summary>Pushes a zero by a load that RyuJIT may neither drop nor take for an earlier one.</summary>
    public static void LoadZero(IlMethod il, IrType type)
    {
        il.LoadMemory();
        il.Load(Machine.ZeroOffset - Machine.StateBytes);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Volatile);
        il.Emit(type == IrType.I32 ? OpCodes.Ldind_I4 : OpCodes.Ldind_I8);
    }

    public bool HidesResultOf(Node node) => node.Id < _hidesResult.Length && _hidesResult[node.Id];

    /// <summary>Whether an operand is hidden from one of its users.</summary>
    public bool Hides(Node user, int operand) => user.Op switch
    {
        Op.Order or Op.Pack => _liveness.IsNeededInside(user) && MayWrapWhileCounting(user.Inputs[operand]),
        _ => operand == 0 && user.Id < _hidesFirstOperand.Length && _hidesFirstOperand[user.Id],
    };

    public bool NeedsEffect(Block block) => _needsEffect[block.Index];

    private static bool IsEffect(Node statement) =>
        statement.Op is Op.Store or Op.Write or Op.CallHelper or Op.CallGuest;

    private static Node? ComparisonOf(Block? block) => block is { Terminator: Terminator.Branch, Operand: { } test }
        && (test.Op == Op.Not ? test.A : test) is { Op: Op.Equal or Op.Less or Op.LessSigned } comparison
            ? comparison
            : null;

    /// <summary>
    /// #133864: <c>(x &lt;&lt; n) ^ (x >> (32 - n))</c> is taken for a rotation, though it is 0 where both counts are.
    /// RyuJIT may find that shape where the graph does not show it, so its parts are enough.
    /// </summary>
    private void HideRotations()
    {
        if (HasVariable(Op.Xor) && HasVariable(Op.Shr))
        {
            _liveness.Nodes.ForEach(node => _hidesResult[node.Id] |= node is { Op: Op.Shl, B.IsConst: false });
        }

        bool HasVariable(Op op) => _liveness.Nodes.Exists(node => node.Op == op && !node.B.IsConst);
    }

    /// <summary>
    /// #132068: a chain of equalities becomes the table of #131716. That takes 32 constants in a row, so it is enough
    /// to break the chain at one of any 32.
    /// </summary>
    private void HideLongChainsOfEqualities(Graph graph)
    {
        const int Run = BitTestWidth / 2;
        List<Node> equalities = graph.Blocks.ConvertAll(ComparisonOf).FindAll(node => node?.Op == Op.Equal)!;
        if (equalities.Count < Run)
        {
            return;
        }

        foreach (Node equality in equalities)
        {
            equality.A.Split(out long offset);
            _hidesFirstOperand[equality.Id] |= !equality.B.IsConst || ((equality.B.Value - offset) & (Run - 1)) == 21;
        }
    }

    /// <summary>
    /// #133980: a comparison is merged with an earlier one of the same value, though other paths lead to it too.
    /// </summary>
    private void HideRepeatedComparisons(Graph graph)
    {
        foreach (Block block in graph.Blocks)
        {
            if (block.Predecessors.Count < 2 || ComparisonOf(block) is not { } later
                || block.Statements.Exists(IsEffect))
            {
                continue;
            }

            if (ComparisonOf(block.Dominator) is { } earlier
                && Array.Exists(later.Inputs, input => !input.IsConst && Array.IndexOf(earlier.Inputs, input) >= 0))
            {
                _hidesFirstOperand[later.Id] = true;
            }
        }
    }

    /// <summary>#133557: a test of <c>~(a != b)</c>, which is never zero, is taken for one of <c>a == b</c>.</summary>
    private void HideComplementedCondition(Node node)
    {
        if (node.Op == Op.Xor && node.B.Is(-1) && (node.A.IsCondition || !node.A.IsFloating))
        {
            _hidesFirstOperand[node.Id] = true;
        }
        else if (node.Op == Op.Sub && node.A.Is(-1))
        {
            _hidesFirstOperand[node.Id] = true;
        }
    }

    /// <summary>
    /// #133759: a counter that is widened is taken never to wrap round, whatever it starts from. An address cannot,
    /// since it has been checked.
    /// </summary>
    private void HideWidenedCounters(Node user)
    {
        for (int i = user is Access ? 1 : 0; i < user.Inputs.Length; i++)
        {
            if (user.Inputs[i] is { Op: Op.Widen } widened && _liveness.IsNeededInside(widened))
            {
                _hidesFirstOperand[widened.Id] = MayWrapWhileCounting(widened.A);
            }
        }
    }

    private bool MayWrapWhileCounting(Node value) => !value.Range.IsNatural && Counts(value);

    /// <summary>Whether a value may be a linear function of a loop's count.</summary>
    private bool Counts(Node value)
    {
        if (!_counts.TryGetValue(value, out bool counts))
        {
            _counts[value] = counts = value.Op switch
            {
                Op.Add or Op.Sub or Op.Mul or Op.Shl or Op.Xor or Op.Low or Op.Widen =>
                    (value.Op != Op.Xor || value.B.Is(-1)) && Array.Exists(value.Inputs, Counts),
                Op.Phi => value.Block!.Loop is not null && IsStepped(value),
                _ => false,
            };
        }

        return counts;
    }

    /// <summary>Whether a phi comes back to itself through sums alone.</summary>
    private static bool IsStepped(Node phi)
    {
        HashSet<Node> seen = [];
        return Array.Exists(phi.Inputs, LeadsBack);

        bool LeadsBack(Node value) =>
            value == phi
            || (value.Op is Op.Add or Op.Sub or Op.Phi && seen.Add(value) && Array.Exists(value.Inputs, LeadsBack));
    }

    /// <summary>
    /// #134008, #133677 and #132785: RyuJIT follows an edge through blocks that only test and jump, and never finishes
    /// if they form a cycle. There is no telling what it will fold away first, so every cycle gets an effect.
    /// </summary>
    private void BreakIdleCycles(Graph graph)
    {
        bool[] seen = new bool[graph.Blocks.Count];
        bool[] onPath = new bool[seen.Length];
        graph.Blocks.ForEach(Visit);

        void Visit(Block block)
        {
            _needsEffect[block.Index] |= onPath[block.Index];
            if (seen[block.Index])
            {
                return;
            }

            seen[block.Index] = true;
            if (!block.Statements.Exists(IsEffect))
            {
                onPath[block.Index] = true;
                block.Successors.ForEach(Visit);
                onPath[block.Index] = false;
            }
        }
    }
}
