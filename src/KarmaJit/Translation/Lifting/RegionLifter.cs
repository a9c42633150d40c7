using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

/// <summary>Turns a plan into a graph in SSA form: the front end says what each instruction does, and this joins them up.</summary>
internal sealed class RegionLifter
{
    private readonly FrontEnd _front;
    private readonly RegionPlan _plan;
    private readonly BlockCounters? _counters;
    private readonly Builder _builder;
    private readonly Graph _graph;
    private readonly Block?[] _blocks;
    private readonly Queue<Arrival> _pending = new();

    // The indices of the variables that metering and profiling add, or -1.
    private readonly int _fuel = -1;
    private readonly int _blockStart = -1;

    public RegionLifter(FrontEnd front, CodeView code, RegionPlan plan, bool metered, BlockCounters? counters)
    {
        (_front, _plan, _counters) = (front, plan, counters);
        List<Variable> variables = [.. front.Variables];
        if (metered)
        {
            _fuel = variables.Count;
            variables.Add(new Variable("fuel", IrType.I64, Machine.FuelOffset));
        }

        if (counters is not null)
        {
            _blockStart = variables.Count;
            variables.Add(new Variable("block", IrType.I32, Machine.BlockStartOffset));
        }

        _graph = new Graph(front.Layout, [.. variables], plan.Entry.Block!.Start);
        _builder = new Builder(_graph, code);
        _blocks = new Block?[plan.Nodes.Count];
    }

    /// <summary>The cells that the graph has built in.</summary>
    public HashSet<int> Baked => _builder.Baked;

    public Graph Lift()
    {
        _graph.Blocks.Add(_graph.Entry);
        Node entry = _graph.Const(_graph.Entry.Address);
        _builder.Values = new Node[_graph.Variables.Length];
        _graph.StateAtEntry = StateAt(entry, RegionExit.Interpret | RegionExit.Missed);
        ReadVariables();
        Link(_plan.Entry, entry, checkFuel: true);
        while (_pending.TryDequeue(out Arrival? next))
        {
            (_builder.Block, _builder.Values) = (_blocks[next.Node.Order]!, next.Values);
            if (next.Node.Block is { } block)
            {
                LiftBlock(next.Node, block);
            }
            else
            {
                Dispatch(next.Node, next.Pc);
            }
        }

        return _graph;
    }

    private void LiftBlock(PlanNode node, GuestBlock block)
    {
        uint address = block.Start;
        MarkBlockStart(_graph.Const(address));
        foreach (Flow flow in block.Flows)
        {
            _counters?.AddInstruction(address, flow.Next);
            _builder.BeginInstruction(address);
            _front.Lift(_builder, address);
            if (_builder.IsDeclined)
            {
                _builder.Block.Departure = _builder.Retry() with { Flags = RegionExit.Interpret };
                return;
            }

            _builder.EndInstruction();
            if (_fuel >= 0)
            {
                _builder[_fuel] -= 1;
            }

            address = flow.Next;
            if (_builder.Target is not null || _builder.EndsRun)
            {
                break;
            }
        }

        Count(block.Start, address);
        Node next = _graph.Const(address);
        if (_builder.EndsRun)
        {
            _builder.Block.Departure = StateAt(next, RegionExit.Interpret);
        }
        else if (_builder.Condition is { } condition && _builder.Target != next)
        {
            Node target = _builder.Target!;
            if (!target.IsConst || node.Targets is [{ Block: null }])
            {
                // Both ways may take the same edge of the plan.
                node.Targets.ForEach(shared => shared.Arrivals++);
            }

            Fork(Terminator.Branch, condition, 2, arm => Dispatch(node, arm == 0 ? target : next));
        }
        else
        {
            Dispatch(node, _builder.Target ?? next);
        }
    }

    /// <summary>Goes to a guest address: inside the region if the plan foresaw it.</summary>
    private void Dispatch(PlanNode from, Node pc)
    {
        if (from.Targets is [{ Block: null, Targets.Count: > 0 } switchboard])
        {
            Link(switchboard, pc, from);
        }
        else if (from.Targets is [] or [{ Block: null }])
        {
            GoElsewhere(from, pc);
        }
        else if (pc.IsConst)
        {
            if (from.TargetAt((uint)pc.Value) is { } target)
            {
                Link(target, pc, from);
            }
            else
            {
                GoElsewhere(from, pc);
            }
        }
        else if (from is { Targets: [var only], CallsOut: false })
        {
            // As a guard, the one expected target stays in the same block, and passes see the two as straight code.
            Node expected = _graph.Const(only.Block!.Start);
            _builder.Block.Append(new Guard(_graph, Op.Guard, pc.With(Op.Equal, expected), StateAt(pc, 0)));
            Link(only, expected, from);
        }
        else
        {
            List<PlanNode> targets = [.. from.Targets];
            targets.Sort((a, b) => a.Block!.Start.CompareTo(b.Block!.Start));
            _builder.Block.Cases = new uint[targets.Count];
            for (int i = 0; i < targets.Count; i++)
            {
                _builder.Block.Cases[i] = targets[i].Block!.Start;
            }

            Fork(Terminator.Switch, pc, targets.Count + 1, arm =>
            {
                if (arm < targets.Count)
                {
                    Link(targets[arm], _graph.Const(targets[arm].Block!.Start), from);
                }
                else
                {
                    GoElsewhere(from, pc);
                }
            });
        }
    }

    private void GoElsewhere(PlanNode from, Node pc)
    {
        if (from is { CallsOut: true, Continuation: { Block.Start: var site } continuation } && !pc.Is(site))
        {
            _builder.Block.Append(new Guard(_graph, Op.CallGuest, pc, StateAt(pc, 0)) { ReturnSite = site });
            ReadVariables();
            Link(continuation, _graph.Const(site), checkFuel: true);
        }
        else
        {
            _builder.Block.Departure = StateAt(pc, 0);
        }
    }

    private void Fork(Terminator terminator, Node operand, int arms, Action<int> liftArm)
    {
        (Block fork, Node[] values) = (_builder.Block, _builder.Values);
        (fork.Terminator, fork.Operand) = (terminator, operand);
        for (int arm = 0; arm < arms; arm++)
        {
            (_builder.Block, _builder.Values) = (NewBlock(_graph.Site), values);
            fork.LinkTo(_builder.Block);
            liftArm(arm);
        }
    }

    private void Link(PlanNode target, Node pc, PlanNode from) => Link(target, pc, checkFuel: target.Order <= from.Order);

    private void Link(PlanNode target, Node pc, bool checkFuel)
    {
        Block from = _builder.Block;
        if (checkFuel && _fuel >= 0)
        {
            // No path to the next such check is longer than the region. The interpreter takes the last few steps.
            Node enough = !_builder[_fuel].With(Op.LessSigned, _plan.Size);
            from.Append(new Guard(_graph, Op.Guard, enough, StateAt(pc, RegionExit.Interpret)));
        }

        from.Terminator = Terminator.Jump;
        Node[] incoming = [.. _builder.Values, pc];
        Block block = _blocks[target.Order] ?? Open(target, incoming);
        from.LinkTo(block);
        if (block.Phis.Count > 0)
        {
            from.Departure = StateAt(pc, RegionExit.Interpret | RegionExit.Missed);
            for (int i = 0; i < block.Phis.Count; i++)
            {
                block.Phis[i].Inputs = [.. block.Phis[i].Inputs, incoming[i]];
            }
        }
    }

    // Where paths meet, everything gets a phi. Most of them turn out to be trivial.
    private Block Open(PlanNode target, Node[] incoming)
    {
        Block block = _blocks[target.Order] = NewBlock(target.Block?.Start ?? _graph.Site);
        Node[] values = [.. incoming];
        for (int i = 0; target.Arrivals > 1 && i < values.Length; i++)
        {
            block.Phis.Add(values[i] = _graph.NewPhi(block, values[i].Type, [], i));
        }

        _pending.Enqueue(new Arrival(target, values[..^1], values[^1]));
        return block;
    }

    private Block NewBlock(uint address)
    {
        _graph.Blocks.Add(new Block(address));
        return _graph.Blocks[^1];
    }

    private void ReadVariables()
    {
        _builder.Values = new Node[_graph.Variables.Length];
        for (int i = 0; i < _builder.Values.Length; i++)
        {
            _builder.Values[i] = _builder.Block.Append(new Node(_graph, Op.Read, _graph.Variables[i].Type, [], i));
        }
    }

    /// <summary>The state between two blocks.</summary>
    private Snapshot StateAt(Node pc, long flags)
    {
        MarkBlockStart(pc);
        return new Snapshot(pc, _builder.Values, flags);
    }

    private void MarkBlockStart(Node pc)
    {
        if (_blockStart >= 0)
        {
            _builder.Values = [.. _builder.Values];
            _builder.Values[_blockStart] = pc;
        }
    }

    // A counter is ordinary memory above the guest's, so a loop keeps it in a register like any other cell.
    private void Count(uint start, uint end)
    {
        if (_counters is not null)
        {
            long cell = (_graph.Layout.CountersOffset + ((long)sizeof(long) * _counters.IndexOf(start, end))) >> _graph.Layout.CellShift;
            var area = new Interval(cell, cell + (sizeof(long) >> _graph.Layout.CellShift) - 1);
            Node count = _builder.Block.Append(new Access(_graph, IrType.I64, area, _graph.Const(cell)));
            _builder.Block.Append(new Access(_graph, IrType.I64, area, _graph.Const(cell), count + 1));
        }
    }

    private sealed record Arrival(PlanNode Node, Node[] Values, Node Pc);
}
