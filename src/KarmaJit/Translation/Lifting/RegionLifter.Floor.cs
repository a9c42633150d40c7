using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

// In the floor, variables pass from block to block through the machine's state. So a block needs no phis, and is the
// same whether it is entered from its slab or from outside.
internal sealed partial class RegionLifter
{
    // The variables as they were last read.
    private Node[] _inState = [];

    // Those of the last block for which the front end knew any.
    private List<StackBase> _floorBases = [];

    private Node OpenInFloor(PlanNode node, List<Edge> edges)
    {
        Block block = _blocks[node.Order] = NewBlock(node.Block!.Start);
        _graph.Site = block.Address;
        edges.ForEach(edge => Attach(edge, block, headsCycle: false));
        _builder.Block = block;
        _builder.Frames = [];
        ReadVariables();

        // Most stores go to a stack. One check keeps them all off the code, and fails only if the stack has run into
        // it.
        _floorBases = _front.BasesAt(block.Address) is [_, ..] known ? known : _floorBases;
        foreach (StackBase each in _floorBases.FindAll(each => each.Stack.Start > _graph.Layout.CodeEnd))
        {
            Snapshot exit = StateAt(_graph.Const(block.Address), RegionExit.Interpret);
            _builder.AddAnchor(_builder.Values[each.Variable], each.Stack, exit);
        }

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
