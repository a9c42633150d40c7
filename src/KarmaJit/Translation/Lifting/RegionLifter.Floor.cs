using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

// In the floor, variables pass from block to block through the machine's state. So a block needs no phis, and is the
// same whether it is entered from its slab or from outside.
internal sealed partial class RegionLifter
{
    // The variables as they were last read.
    private Node[] _inState = [];

    private Node OpenInFloor(PlanNode node, List<Edge> edges)
    {
        Block block = _blocks[node.Order] = NewBlock(node.Block!.Start);
        _graph.Site = block.Address;
        edges.ForEach(edge => Attach(edge, block, headsCycle: false));
        _builder.Block = block;
        _builder.Frames = [];
        ReadVariables();
        return _graph.Const(block.Address);
    }

    private void WriteVariables()
    {
        Node[] values = [.. _builder.Values];
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != _inState[i])
            {
                _builder.Block.Append(new Node(_graph, Op.Write, IrType.Void, [values[i]], i));
                values[i] = _builder.Block.Append(new Node(_graph, Op.Read, values[i].Type, [], i));
            }
        }

        _builder.Values = _inState = values;
    }
}
