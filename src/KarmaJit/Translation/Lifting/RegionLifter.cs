using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

/// <summary>
/// Turns a plan into a graph in SSA form: the front end says what each instruction does, and this joins them.
/// </summary>
internal sealed partial class RegionLifter
{
    private readonly FrontEnd _front;
    private readonly RegionPlan _plan;
    private readonly LiftOptions _options;
    private readonly BlockCounters? _counters;
    private readonly Builder _builder;
    private readonly Graph _graph;

    // For each node of the plan: the edges that wait for it to be lifted, and then its block.
    private readonly List<Edge>?[] _waiting;
    private readonly Block?[] _blocks;

    // The branches that have turned out to go one way only, and whether that has kept a live edge from its target.
    private readonly List<DeadEdge> _deadEdges = [];
    private bool _isStranded;

    // The indices of the variables that metering and profiling add, or -1.
    private readonly int _fuel = -1;
    private readonly int _blockStart = -1;

    private RegionLifter(FrontEnd front, CodeView code, RegionPlan plan, LiftOptions options)
    {
        _front = front;
        _plan = plan;
        _options = options;
        _counters = options.Counters;
        List<Variable> variables = [.. front.Variables];
        if (options.IsMetered)
        {
            _fuel = variables.Count;
            variables.Add(new Variable("fuel", IrType.I64, Machine.FuelOffset));
        }

        if (_counters is not null)
        {
            _blockStart = variables.Count;
            variables.Add(new Variable("block", IrType.I32, Machine.BlockStartOffset));
        }

        _graph = new Graph(front.Layout, [.. variables], plan.Start)
        {
            Assumptions = options.Assumptions,
            Budget = options.Budget,
            IsFloor = plan.IsFloor,
            HasInlinedCalls = plan.HasCopies,
            HasInvertedLoops = plan.HasInvertedLoops,
        };
        _builder = new Builder(_graph, code)
        {
            Zones = options.Has("stack-zone") && !options.Assumptions.IsCautious ? new Zones(_graph, front) : null,
            ForwardsLoads = options.Has("forward-loads"),
            MayBeData = front.MayBeData,
        };
        _expectations = new Expectation?[plan.Nodes.Count];
        _waiting = new List<Edge>?[plan.Nodes.Count];
        _blocks = new Block?[plan.Nodes.Count];
    }

    public static Graph Lift(FrontEnd front, CodeView code, RegionPlan plan, LiftOptions options)
    {
        var lifter = new RegionLifter(front, code, plan, options);
        options.Assumptions.BakedCells = lifter._builder.Baked;
        options.Assumptions.PatchedCells = [];
        options.Assumptions.AreRefuted = false;
        lifter.LiftAll();

        // The plan's order took an edge that is never taken for the way into a cycle, as after a "while (true)".
        if (lifter._isStranded && !plan.IsFloor && lifter._deadEdges.Count > 0)
        {
            lifter._deadEdges.ForEach(edge => edge.From.Targets.Remove(edge.To));
            plan.PutInOrder();
            return Lift(front, code, plan, options);
        }

        lifter._builder.CloseAnchors();
        return lifter._graph;
    }

    // In the plan's order, every edge but those that close a cycle is known before its target is lifted.
    private void LiftAll()
    {
        _graph.Blocks.Add(_graph.Entry);
        Node entry = _plan.IsFloor
            ? _graph.Entry.Append(new Node(_graph, Op.Entry, IrType.I32, []))
            : _graph.Const(_graph.Entry.Address);
        ReadVariables();
        Link(_plan.Entry, entry, from: null, checkFuel: true);
        foreach (PlanNode node in _plan.Nodes)
        {
            if (_waiting[node.Order] is not { } edges)
            {
                continue;
            }

            Node pc = _plan.IsFloor && node.Block is not null ? OpenInFloor(node, edges) : Open(node, edges);
            if (node.Block is { } block)
            {
                LiftBlock(node, block);
            }
            else
            {
                Dispatch(node, pc);
            }
        }
    }

    /// <summary>
    /// Starts a node's block, with a phi for whatever may differ between its edges, and returns its address.
    /// </summary>
    private Node Open(PlanNode node, List<Edge> edges)
    {
        MeetFrames(node, edges);
        if (edges is [var only] && !node.ClosesCycle && only.From.Predecessors is not [{ Successors.Count: > 1 }])
        {
            (_builder.Block, _builder.Values) = (only.From, only.Values);
            return only.Pc;
        }

        Block block = _blocks[node.Order] = NewBlock(node.Block?.Start ?? edges[0].From.Address);
        _graph.Site = block.Address;
        var values = new Node[_graph.Variables.Length + 1];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = edges[0][i];
            bool varies = node.ClosesCycle && (i < _graph.Variables.Length || node.Block is null);
            for (int edge = 1; !varies && edge < edges.Count; edge++)
            {
                varies = edges[edge][i] != values[i];
            }

            if (varies)
            {
                var inputs = new Node[edges.Count];
                for (int edge = 0; edge < inputs.Length; edge++)
                {
                    inputs[edge] = edges[edge][i];
                }

                block.Phis.Add(
                    values[i] = _graph.NewPhi(block, values[i].Type, inputs, i < values.Length - 1 ? i : -1));
            }
        }

        edges.ForEach(edge => Attach(edge, block, node.ClosesCycle));
        (_builder.Block, _builder.Values) = (block, values[..^1]);
        return values[^1];
    }

    // What comes round a cycle is not known yet, so nothing is known at its start.
    private void MeetFrames(PlanNode node, List<Edge> edges)
    {
        List<KnownCells> frames = node.ClosesCycle ? [] : edges[0].Frames;
        for (int i = 1; i < edges.Count; i++)
        {
            List<KnownCells> others = edges[i].Frames;
            _graph.Budget.Spend(frames.Count * others.Count);
            frames.RemoveAll(frame => !others.Exists(other => other.Anchor == frame.Anchor));
            frames.ForEach(frame => frame.Meet(others.Find(other => other.Anchor == frame.Anchor)!));
        }

        _builder.Frames = frames;
    }

    private void Attach(Edge edge, Block to, bool headsCycle)
    {
        edge.From.Terminator = Terminator.Jump;
        edge.From.LinkTo(to);

        // Passes put guards on the edges into a loop, and nowhere else.
        if (headsCycle)
        {
            _builder.Values = edge.Values;
            edge.From.EndState = StateAt(edge.Pc, Retry);
        }
    }

    private void LiftBlock(PlanNode node, GuestBlock block)
    {
        uint address = block.Start;
        _builder.ReturnsWithin = node.Targets is [{ Returns: true, Block: null, Targets.Count: > 0 }];
        List<StackBase> bases = AnchorBases(node, address);
        MarkBlockStart(_graph.Const(address));
        Node[] valuesAtStart = _builder.Values;
        foreach (Flow flow in block.Flows)
        {
            _counters?.AddInstruction(address, flow.Next);
            _builder.BeginInstruction(address);
            _front.Lift(_builder, address);

            // A profile would miss the start of a block that a service leaves.
            if (_builder.IsDeclined || (_builder.Service is not null && _counters is not null))
            {
                _builder.Block.EndState = _builder.Retry() with { Flags = RegionExit.Interpret };
                return;
            }

            _builder.EndInstruction();
            if (_fuel >= 0)
            {
                _builder[_fuel] -= 1;
            }

            if (_builder.Service is { } service)
            {
                Node here = _graph.Const(address);
                _builder.Block.Append(new GuestCall(_graph, here, StateAt(here, 0)) { Service = service });
                ReadVariables();
            }

            address = flow.Next;
            if (_builder.Target is not null || _builder.EndsRun)
            {
                break;
            }
        }

        Count(block.Start, address);
        if (_plan.IsFloor)
        {
            WriteVariables();
        }

        ExpectReturn(node, bases, valuesAtStart);
        Node next = _graph.Const(address);
        if (_builder.EndsRun)
        {
            _builder.Block.EndState = StateAt(next, RegionExit.Interpret);
        }
        else if (_builder.Condition is { IsConst: true } decided)
        {
            (Node taken, Node other) = decided.Is(0) ? (next, _builder.Target!) : (_builder.Target!, next);
            if (other.IsConst && other != taken && node.TargetAt((uint)other.Value) is { } unreached)
            {
                _deadEdges.Add(new DeadEdge(node, unreached));
            }

            Dispatch(node, taken);
        }
        else if (_builder.Condition is { } condition && _builder.Target is { } target && target != next)
        {
            Weigh(target, address);
            Fork(Terminator.Branch, condition, 2, arm => Dispatch(node, arm == 0 ? target : next));
        }
        else
        {
            Dispatch(node, _builder.Target ?? next);
        }
    }

    /// <summary>Tells the current block how its branch is expected to go.</summary>
    private void Weigh(Node target, uint next)
    {
        if (!target.IsConst)
        {
            return;
        }

        if (_builder.Code.Profile is { } profile)
        {
            uint taken = profile.ArrivalsAt((uint)target.Value);
            _builder.Block.Weights = [taken, profile.ArrivalsAt(next)];
            _builder.Block.ExpectsFirst = taken > 2 * profile.ArrivalsAt(next);
        }
        else
        {
            // A compiler makes the usual path the straight one, except to go round a loop.
            _builder.Block.ExpectsFirst = (uint)target.Value < next;
        }
    }

    /// <summary>Goes to a guest address: inside the region if the plan foresaw it.</summary>
    private void Dispatch(PlanNode from, Node pc)
    {
        if (from.Targets is [{ Block: null, Targets.Count: > 0 } junction])
        {
            Link(junction, pc, from);
        }
        else if (from.Targets is [] or [{ Block: null }])
        {
            GoElsewhere(from, pc);
        }
        else if (pc.IsConst)
        {
            GoTo(from.TargetAt((uint)pc.Value), from, pc);
        }
        else if (from is { Targets: [var only], CallsOut: false })
        {
            // As a guard, the one expected target stays in the same block, and passes see the two as straight code.
            Node isExpected = pc.With(Op.Equal, only.Block!.Start);
            _builder.Block.Append(new Guard(_graph, Op.Guard, isExpected, StateOnLeaving(from, pc)));
            GoTo(only, from, pc);
        }
        else
        {
            List<PlanNode> targets = [.. from.Targets];
            targets.Sort((a, b) => a.Block!.Start.CompareTo(b.Block!.Start));
            (_builder.Block.Cases, _builder.Block.Weights) = (new uint[targets.Count], new uint[targets.Count]);
            for (int i = 0; i < targets.Count; i++)
            {
                _builder.Block.Cases[i] = targets[i].Block!.Start;
                _builder.Block.Weights[i] = 1 + (_builder.Code.Profile?.ArrivalsAt(targets[i].Block!.Start) ?? 0);
            }

            Fork(Terminator.Switch, pc, targets.Count + 1,
                arm => GoTo(arm < targets.Count ? targets[arm] : null, from, pc));
        }
    }

    private void GoTo(PlanNode? target, PlanNode from, Node pc)
    {
        if (target is null)
        {
            GoElsewhere(from, pc);
        }
        else
        {
            if (from.Call is { } call)
            {
                MeetExpectation(call, target.Block!.Start);
            }

            Link(target, _graph.Const(target.Block!.Start), from);
        }
    }

    private void GoElsewhere(PlanNode from, Node pc)
    {
        if (from is { CallsOut: true, Continuation: { Block.Start: var site } continuation } && !pc.Is(site))
        {
            _builder.Block.Append(new GuestCall(_graph, pc, StateAt(pc, 0)) { ReturnSite = site });
            ReadVariables();
            MeetExpectation(from, site);
            Link(continuation, _graph.Const(site), from, checkFuel: true);
        }
        else
        {
            _builder.Block.EndState = StateOnLeaving(from, pc);
        }
    }

    private void Fork(Terminator terminator, Node operand, int arms, Action<int> liftArm)
    {
        (Block fork, Node[] values) = (_builder.Block, _builder.Values);
        List<KnownCells> frames = _builder.Frames;
        (fork.Terminator, fork.Operand) = (terminator, operand);
        for (int arm = 0; arm < arms; arm++)
        {
            (_builder.Block, _builder.Values) = (NewBlock(_graph.Site), values);
            _builder.Frames = arm == arms - 1 ? frames : frames.ConvertAll(frame => frame.Clone());
            fork.LinkTo(_builder.Block);
            liftArm(arm);
        }
    }

    private void Link(PlanNode target, Node pc, PlanNode? from, bool checkFuel = false)
    {
        bool goesBack = target.Order <= from?.Order;
        if ((checkFuel || goesBack) && _fuel >= 0)
        {
            // No path to the next such check is longer than the region. The interpreter takes the last few steps.
            Node enough = !_builder[_fuel].With(Op.LessSigned, _plan.Size);
            _builder.Block.Append(new Guard(_graph, Op.Guard, enough, StateAt(pc, RegionExit.Interpret)));
        }

        var edge = new Edge(_builder.Block, _builder.Values, _builder.Frames, pc);
        if (!goesBack)
        {
            (_waiting[target.Order] ??= []).Add(edge);
        }
        else if (_blocks[target.Order] is { } header)
        {
            Attach(edge, header, headsCycle: true);
            for (int i = 0; i < header.Phis.Count; i++)
            {
                header.Phis[i].Inputs = [.. header.Phis[i].Inputs, edge[i]];
            }
        }
        else
        {
            // Nothing led to it in its turn, and now that has passed.
            _isStranded = true;
            _builder.Block.EndState = StateOnLeaving(from!, pc);
        }
    }

    private Block NewBlock(uint address)
    {
        _graph.Blocks.Add(new Block(_graph, address));
        return _graph.Blocks[^1];
    }

    private void ReadVariables()
    {
        _builder.ForgetMemory();
        _builder.Values = new Node[_graph.Variables.Length];
        for (int i = 0; i < _builder.Values.Length; i++)
        {
            _builder.Values[i] = _builder.Block.Append(new Node(_graph, Op.Read, _graph.Variables[i].Type, [], i));
        }

        _inState = _builder.Values;
    }

    /// <summary>The state between two blocks.</summary>
    private Snapshot StateAt(Node pc, long flags)
    {
        MarkBlockStart(pc);
        return new Snapshot(pc, _builder.Values, flags);
    }

    // A return goes back to whichever region is waiting for it, and a path that has never run to the dispatcher.
    private Snapshot StateOnLeaving(PlanNode from, Node pc) => from.HasPrunedPaths && _options.CanRevise
        ? StateAt(pc, RegionExit.Cold)
        : StateAt(pc, 0) with { Chains = !from.Returns };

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
            MemoryLayout layout = _graph.Layout;
            long cell =
                (layout.CountersOffset + ((long)sizeof(long) * _counters.IndexOf(start, end))) >> layout.CellShift;
            var area = new Interval(cell, cell + (sizeof(long) >> layout.CellShift) - 1);
            Node count = _builder.Block.Append(new Access(_graph, IrType.I64, area, _graph.Const(cell)));
            _builder.Block.Append(new Access(_graph, IrType.I64, area, _graph.Const(cell), count + 1));
        }
    }

    private sealed record DeadEdge(PlanNode From, PlanNode To);

    private sealed record Edge(Block From, Node[] Values, List<KnownCells> Frames, Node Pc)
    {
        /// <summary>A variable's value or, after the last of them, the address.</summary>
        public Node this[int index] => index < Values.Length ? Values[index] : Pc;
    }
}
