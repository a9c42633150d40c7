using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>How values change from one iteration of a loop to the next.</summary>
internal sealed class Induction(Definitions definitions, Loop loop)
{
    // Keeps a step times any number of iterations within 64 bits.
    private const long MaxStep = 1 << 24;
    private const int MaxDepth = 6;

    private readonly List<Block> _latches = loop.Header.Predecessors.FindAll(loop.Contains);

    /// <summary>What each iteration adds to a value, modulo 2^32, if that is a constant.</summary>
    public long? StepOf(Node node, int depth = MaxDepth)
    {
        long? step = IsInvariant(node) ? 0 : depth == 0 ? null : node switch
        {
            { Op: Op.Phi } when node.Block == loop.Header && NextOf(node) is { Op: Op.Add, B.IsConst: true } next
                && next.A == node => next.B.Value,
            { Op: Op.Add } => StepOf(node.A, depth - 1) + StepOf(node.B, depth - 1),
            { Op: Op.Sub } => StepOf(node.A, depth - 1) - StepOf(node.B, depth - 1),
            { Op: Op.Shl, B: { IsConst: true, Value: >= 0 and < 24 } } =>
                StepOf(node.A, depth - 1) << (int)node.B.Value,
            { Op: Op.Low, A: { Op: Op.Mul, A.Op: Op.Widen, B.IsConst: true } product }
                when product.B.Value is >= 0 and < MaxStep => StepOf(product.A.A, depth - 1) * product.B.Value,
            _ => null,
        };
        return step is > -MaxStep and < MaxStep ? step : null;
    }

    /// <summary>The value that every back edge gives a phi, if they agree.</summary>
    public Node? NextOf(Node phi)
    {
        List<Node> inputs = _latches.ConvertAll(latch => phi.Inputs[loop.Header.Predecessors.IndexOf(latch)]);
        return inputs.TrueForAll(input => input == inputs[0]) ? inputs[0] : null;
    }

    public bool IsInvariant(Node node) => !loop.Contains(definitions.BlockOf(node));
}
