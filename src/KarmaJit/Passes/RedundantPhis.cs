using KarmaJit.Ir;

namespace KarmaJit.Passes;

/// <summary>
/// Replaces a phi that always equals one value, or another phi, plus a constant. It assumes the best of loops and
/// revises until nothing changes, so it sees that a stack pointer comes back to where it was.
/// </summary>
internal sealed class RedundantPhis(Graph graph)
{
    // Only a tangle of irreducible loops needs more; then its phis simply stay.
    private const int MaxRounds = 32;

    private Sum?[] _values = [];

    /// <summary>Returns whether it replaced any.</summary>
    public static bool Remove(Graph graph) => new RedundantPhis(graph).Run();

    private bool Run()
    {
        foreach (Block block in graph.Blocks)
        {
            block.Phis.RemoveAll(phi => phi.Replacement is not null);
            foreach (Node phi in block.Phis)
            {
                for (int i = 0; i < phi.Inputs.Length; i++)
                {
                    phi.Inputs[i] = graph.Resolve(phi.Inputs[i]);
                }
            }
        }

        _values = new Sum?[graph.NodeCount];
        bool changed = true;
        for (int round = 0; changed && round < MaxRounds; round++)
        {
            changed = false;
            foreach (Block block in graph.Blocks)
            {
                changed |= block.Phis.Count > 0 && Evaluate(block);
            }
        }

        int version = graph.Version;
        foreach (Block block in graph.Blocks)
        {
            foreach (Node phi in block.Phis)
            {
                if (block.Predecessors.Count == 1)
                {
                    graph.Replace(phi, phi.Inputs[0]);
                }
                else if (!changed && _values[phi.Id] is { } value && value.Base != phi)
                {
                    graph.Replace(phi, value.Offset == 0 ? value.Base : value.Base + value.Offset);
                }
            }
        }

        return graph.Version != version;
    }

    private bool Evaluate(Block block)
    {
        // All of a block's phis take their inputs at the same moment.
        List<Sum?[]> inputs = block.Phis.ConvertAll(phi => Array.ConvertAll(phi.Inputs, ValueOf));
        bool changed = false;
        for (int i = 0; i < inputs.Count; i++)
        {
            Node phi = block.Phis[i];
            Sum? first = Array.Find(inputs[i], input => input is not null);
            Sum? value = Array.TrueForAll(inputs[i], input => input is null || input == first) ? first : null;
            for (int other = 0; value is null && other < i; other++)
            {
                if (_values[block.Phis[other].Id]?.Base == block.Phis[other] && Distance(inputs[other], inputs[i]) is { } distance)
                {
                    value = new Sum(block.Phis[other], distance);
                }
            }

            value ??= new Sum(phi, 0);
            changed |= value != _values[phi.Id];
            _values[phi.Id] = value;
        }

        return changed;
    }

    private static long? Distance(Sum?[] from, Sum?[] to)
    {
        long? distance = null;
        for (int i = 0; i < from.Length; i++)
        {
            if (from[i] is not { } a || to[i] is not { } b || a.Base != b.Base || (distance ??= b.Offset - a.Offset) != b.Offset - a.Offset)
            {
                return null;
            }
        }

        return distance;
    }

    /// <summary>Null for a phi of which nothing is known yet.</summary>
    private Sum? ValueOf(Node input)
    {
        long offset = 0;
        Node origin = input.Type == IrType.F64 ? input : input.Split(out offset);
        return origin.Op != Op.Phi ? new Sum(origin, offset)
            : _values[origin.Id] is { } value && offset != 0 ? new Sum(value.Base, value.Offset + offset)
            : _values[origin.Id];
    }

    private sealed record Sum(Node Base, long Offset);
}
