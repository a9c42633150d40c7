using System.Reflection.Emit;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>The one IL emitter: it writes a lowered graph as a method, block by block.</summary>
internal sealed class RegionEmitter
{
    private readonly IlMethod _il = new();
    private readonly Graph _graph;
    private readonly List<Schedule> _schedules;
    private readonly TreeEmitter _trees;
    private readonly TransferEmitter _transfers;
    private readonly ExitEmitter _exits;
    private readonly int[] _labels;
    private readonly RyuJitWorkarounds _workarounds;

    private RegionEmitter(Graph graph)
    {
        _graph = graph;
        var liveness = new Liveness(graph);
        _workarounds = new RyuJitWorkarounds(graph, liveness);
        _schedules = Scheduler.Run(graph, liveness);
        _trees = new TreeEmitter(graph, _il, _workarounds);
        _transfers = new TransferEmitter(graph, _il, _trees);
        LocalAllocator.Run(_schedules, _il, isThrifty: graph.IsFloor);
        _exits = new ExitEmitter(_il, _trees, _transfers, ExitsOfGuards());
        _labels = new int[_schedules.Count];
        for (int i = 0; i < _labels.Length; i++)
        {
            _labels[i] = _il.NewLabel();
        }
    }

    public static IlMethod Emit(Graph graph)
    {
        var emitter = new RegionEmitter(graph);
        List<Schedule> emitted = emitter.Layout().FindAll(schedule => !IsEmptyArm(schedule));
        emitter._transfers.EmitPrologue();
        for (int i = 0; i < emitted.Count; i++)
        {
            emitter.EmitBlock(emitted[i], i + 1 < emitted.Count ? emitter.LabelOf(emitted[i + 1].Block) : -1);
        }

        emitter._transfers.EmitEndings();
        emitter._il.Finish();
        return emitter._il;
    }

    /// <summary>The blocks in an order in which each branch falls into the successor that it does not expect.</summary>
    private List<Schedule> Layout()
    {
        var order = new List<Schedule>(_schedules.Count);
        bool[] seen = new bool[_schedules.Count];
        Visit(_graph.Entry);
        order.Reverse();
        return order;

        // What is visited last comes first.
        void Visit(Block block)
        {
            seen[block.Index] = true;
            bool isReversed = block is { Terminator: Terminator.Branch, ExpectsFirst: false };
            for (int i = 0; i < block.Successors.Count; i++)
            {
                if (block.Successors[isReversed ? 1 - i : i] is var successor && !seen[successor.Index])
                {
                    Visit(successor);
                }
            }

            order.Add(_schedules[block.Index]);
        }
    }

    private List<ExitTrees> ExitsOfGuards()
    {
        List<ExitTrees> exits = [];
        foreach (Schedule schedule in _schedules)
        {
            foreach (Tree statement in schedule.Statements)
            {
                if (statement.Exit is { } exit && statement.Node.Op != Op.CallGuest && ++exit.Guards == 1)
                {
                    exits.Add(exit);
                }
            }
        }

        return exits;
    }

    private static bool IsEmptyArm(Schedule schedule) =>
        schedule is { Statements.Count: 0, Copies.Count: 0 }
        && schedule.Block is { Terminator: Terminator.Jump, Predecessors: [{ Successors.Count: > 1 }] };

    private int LabelOf(Block block) =>
        _labels[IsEmptyArm(_schedules[block.Index]) ? block.Successors[0].Index : block.Index];

    private void EmitBlock(Schedule schedule, int nextLabel)
    {
        Block block = schedule.Block;
        _il.MarkLabel(_labels[block.Index]);
        _il.MarkSite(block.Address);
        if (_workarounds.NeedsEffect(block))
        {
            RyuJitWorkarounds.LoadZero(_il, IrType.I32);
            _il.Emit(OpCodes.Pop);
        }

        schedule.Statements.ForEach(EmitStatement);
        int target;
        switch (block.Terminator)
        {
            case Terminator.Branch:
                _il.MarkSite(block.Successors[0].Address);
                target = EmitBranch(schedule);
                break;
            case Terminator.Switch:
                new SwitchEmitter(_il, _trees, schedule.End.A, block.Cases, block.Weights,
                    block.Successors.ConvertAll(LabelOf)).Emit(isSureToMatch: block.Operand!.Op == Op.Entry);
                return;
            case Terminator.Jump:
                // All the inputs are read before any phi is written.
                schedule.Copies.ForEach(copy => _trees.Push(copy.From));
                for (int i = schedule.Copies.Count - 1; i >= 0; i--)
                {
                    _il.StoreLocal(schedule.Copies[i].To.Local);
                }

                target = LabelOf(block.Successors[0]);
                break;
            default:
                _exits.EmitWhole(schedule.End.Exit!);
                return;
        }

        if (target != nextLabel)
        {
            _il.Branch(OpCodes.Br, target);
        }
    }

    /// <summary>Branches to the expected successor, as a guard does, and returns the label of the other.</summary>
    private int EmitBranch(Schedule schedule)
    {
        Block block = schedule.Block;
        (int first, int second) = (LabelOf(block.Successors[0]), LabelOf(block.Successors[1]));
        _trees.BranchIf(schedule.End.A, block.ExpectsFirst, block.ExpectsFirst ? first : second);
        return block.ExpectsFirst ? second : first;
    }

    private void EmitStatement(Tree tree)
    {
        _il.MarkSite(tree.Node.Site);
        switch (tree.Node)
        {
            case GuestCall { Service: { } service }:
                tree.Exit!.Saves.ForEach(_trees.Save);
                _transfers.EmitService(tree.Exit.Pc, service);
                break;
            case GuestCall call:
                tree.Exit!.Saves.ForEach(_trees.Save);
                _transfers.EmitCall(tree.Exit.Pc, call.ReturnSite);
                break;
            case Guard guard:
                EmitGuard(tree, guard);
                break;
            default:
                _trees.Evaluate(tree);
                if (tree.Local >= 0)
                {
                    _il.StoreLocal(tree.Local);
                }

                break;
        }
    }

    // IL has no way to mark a path as cold, but RyuJIT lays out a branch's target as the straight path, and moves what
    // the branch falls into out of line. So a guard branches when it passes, over its exit.
    private void EmitGuard(Tree tree, Guard guard)
    {
        int passed = _il.NewLabel();
        if (guard.Op == Op.Guard)
        {
            _trees.BranchIf(tree.A, true, passed);
        }
        else if (guard.Op == Op.Check)
        {
            BranchIfWithin(tree.A, guard.Allowed, passed);
        }
        else
        {
            _trees.PushAddress(tree.A, 0, _graph.Layout.MarksOffset);
            _il.Emit(OpCodes.Ldind_U1);
            _il.Load(CodeMap.Baked);
            _il.Branch(OpCodes.Bne_Un, passed);
        }

        _exits.EmitSharing(tree.Exit!);
        _il.MarkLabel(passed);
    }

    private void BranchIfWithin(Tree value, Interval allowed, int label)
    {
        if (allowed.IsEmpty)
        {
            _il.Load(0);
            _il.Branch(OpCodes.Brtrue, label);
            return;
        }

        _trees.Push(value);
        if (allowed.Min == int.MinValue || allowed.Max == int.MaxValue)
        {
            _il.Load((int)(allowed.Min == int.MinValue ? allowed.Max : allowed.Min));
            _il.Branch(allowed.Min == int.MinValue ? OpCodes.Ble : OpCodes.Bge, label);
            return;
        }

        if (allowed.Min != 0)
        {
            _il.Load((int)allowed.Min);
            _il.Emit(OpCodes.Sub);
        }

        _il.Load((int)(allowed.Max - allowed.Min));
        _il.Branch(OpCodes.Ble_Un, label);
    }
}
