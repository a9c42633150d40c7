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

    private RegionEmitter(Graph graph)
    {
        _graph = graph;
        _schedules = Scheduler.Run(graph);
        LocalAllocator.Run(_schedules, _il);
        _trees = new TreeEmitter(graph, _il);
        _transfers = new TransferEmitter(graph, _il, _trees);
        _exits = new ExitEmitter(_il, _trees, _transfers);
        _labels = new int[_schedules.Count];
        for (int i = 0; i < _labels.Length; i++)
        {
            _labels[i] = _il.NewLabel();
        }
    }

    public static IlMethod Emit(Graph graph)
    {
        var emitter = new RegionEmitter(graph);
        List<Schedule> emitted = emitter._schedules.FindAll(schedule => !emitter.IsEmptyArm(schedule));
        emitter._transfers.EmitPrologue();
        for (int i = 0; i < emitted.Count; i++)
        {
            emitter.EmitBlock(emitted[i], i + 1 < emitted.Count ? emitter.LabelOf(emitted[i + 1].Block) : -1);
        }

        emitter._exits.EmitAll();
        emitter._transfers.EmitColdPaths();
        emitter._il.CanMiss = graph.Blocks.Exists(block => block.Statements.Exists(statement => statement.Op == Op.Check));
        return emitter._il;
    }

    private bool IsEmptyArm(Schedule schedule) =>
        schedule is { Statements.Count: 0, Block: { Terminator: Terminator.Jump, Predecessors: [{ Successors.Count: > 1 }] } }
        && Copies(schedule).Count == 0;

    private int LabelOf(Block block) => _labels[IsEmptyArm(_schedules[block.Index]) ? block.Successors[0].Index : block.Index];

    /// <summary>The phis of a jump's target whose inputs are not in their locals already.</summary>
    private List<Tree> Copies(Schedule edge)
    {
        int index = 0;
        return _schedules[edge.Block.Successors[0].Index].Phis.FindAll(phi => edge.End.Inputs[index++].Local != phi.Local);
    }

    private void EmitBlock(Schedule schedule, int nextLabel)
    {
        Block block = schedule.Block;
        _il.MarkLabel(_labels[block.Index]);
        _il.MarkSite(block.Address);
        schedule.Statements.ForEach(EmitStatement);
        int target;
        switch (block.Terminator)
        {
            case Terminator.Branch:
                bool invert = LabelOf(block.Successors[0]) == nextLabel;
                _il.MarkSite(block.Successors[0].Address);
                _trees.BranchIf(schedule.End.A, !invert, LabelOf(block.Successors[invert ? 1 : 0]));
                target = LabelOf(block.Successors[invert ? 0 : 1]);
                break;
            case Terminator.Switch:
                new SwitchEmitter(_il, _trees, schedule.End.A, block.Cases, block.Successors.ConvertAll(LabelOf)).Emit();
                return;
            case Terminator.Jump:
                // All the inputs are read before any phi is written.
                List<Tree> phis = _schedules[block.Successors[0].Index].Phis;
                List<Tree> copies = Copies(schedule);
                copies.ForEach(phi => _trees.Push(schedule.End.Inputs[phis.IndexOf(phi)]));
                copies.Reverse();
                copies.ForEach(phi => _il.StoreLocal(phi.Local));
                target = LabelOf(block.Successors[0]);
                break;
            default:
                _exits.EmitHere(schedule.End.Exit!);
                return;
        }

        if (target != nextLabel)
        {
            _il.Branch(OpCodes.Br, target);
        }
    }

    private void EmitStatement(Tree tree)
    {
        _il.MarkSite(tree.Node.Site);
        switch (tree.Node)
        {
            case Guard { Op: Op.Guard } guard:
                _trees.BranchIf(tree.A, false, _exits.LabelOf(tree.Exit!, guard.Site));
                break;
            case Guard { Op: Op.Check } check:
                EmitCheck(tree.A, check.Allowed, _exits.LabelOf(tree.Exit!, check.Site));
                break;
            case Guard { Op: Op.CheckUnbaked } check:
                _trees.PushAddress(tree.A, 0, _graph.Layout.MarksOffset);
                _il.Emit(OpCodes.Ldind_U1);
                _il.Load(CodeMap.Baked);
                _il.Branch(OpCodes.Beq, _exits.LabelOf(tree.Exit!, check.Site));
                break;
            case Guard call:
                tree.Exit!.Saves.ForEach(_trees.Save);
                _transfers.EmitCall(tree.Exit.Pc, call.ReturnSite);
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

    private void EmitCheck(Tree value, Interval allowed, int exit)
    {
        if (allowed.IsEmpty)
        {
            _il.Load(1);
            _il.Branch(OpCodes.Brtrue, exit);
            return;
        }

        _trees.Push(value);
        if (allowed.Min == int.MinValue || allowed.Max == int.MaxValue)
        {
            _il.Load((int)(allowed.Min == int.MinValue ? allowed.Max : allowed.Min));
            _il.Branch(allowed.Min == int.MinValue ? OpCodes.Bgt : OpCodes.Blt, exit);
            return;
        }

        if (allowed.Min != 0)
        {
            _il.Load((int)allowed.Min);
            _il.Emit(OpCodes.Sub);
        }

        _il.Load((int)(allowed.Max - allowed.Min));
        _il.Branch(OpCodes.Bgt_Un, exit);
    }
}
