using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Unroll-and-jam for an inner loop that only loads and accumulates doubles, and so waits on each addition. It also
/// computes what it will on the outer loop's next iteration, which then skips it, unless a store has hit what it read.
/// <code>
/// for i: { for k: s += a[i][k]; store }      for i: { if ready: s = t; else for k: { s += a[i][k]; t += a[i+1][k] }
///                                                     store; ready = !ready and the store missed a[i+1] }
/// </code>
/// </summary>
internal sealed class JamLoops(Graph graph, Block inner, Block entry, Block exit, Block latch)
{
    // A longer body keeps the processor busy by itself.
    private const int MaxBodySize = 32;

    private readonly Loop _outer = inner.Loop!.Parent!;
    private readonly Definitions _definitions = new(graph);
    private readonly Block _jammed = new(inner.Address);
    private readonly int _latchEdge = inner.Loop.Parent!.Header.Predecessors.IndexOf(latch);
    private readonly int _entryEdge = inner.Predecessors.IndexOf(entry);

    // For each value of the inner loop: its copy in the new loop, and its twin there, which is one outer iteration
    // ahead.
    private readonly Dictionary<Node, Node?> _now = [];
    private readonly Dictionary<Node, Node?> _ahead = [];

    /// <summary>Jams at most one loop, since that leaves the graph to be analysed again.</summary>
    public static bool Run(Graph graph) => graph.HasDoubles && graph.Blocks.Exists(block => TryJam(graph, block));

    // The inner loop and each store have to run once in an outer iteration, which only a reducible loop can promise.
    private static bool TryJam(Graph graph, Block block) =>
        block is { IsLoopHeader: true, Loop.Parent: { IsReducible: true } outer, Predecessors.Count: 2 }
        && block.Terminator == Terminator.Branch
        && block.Phis.Exists(phi => phi.Type == IrType.F64)
        && block.Statements.TrueForAll(statement => statement.Op == Op.Load)
        && block.Successors.Find(arm => arm.Statements.Count == 0 && arm.Successors.Contains(block)) is { } back
        && outer.Header.Predecessors.FindAll(outer.Contains) is [var latch]
        && block.Predecessors.Find(edge => edge != back) is { } entry
        && block.Successors.Find(arm => arm != back) is { } exit
        && new JamLoops(graph, block, entry, exit, latch).TryJam();

    private bool TryJam()
    {
        var liveness = new Liveness(graph);
        var induction = new Induction(_definitions, inner.Loop!);
        List<Node> phis = inner.Phis.FindAll(liveness.IsLive);
        List<Access> loads = inner.Statements.FindAll(liveness.IsLive).ConvertAll(load => (Access)load);
        if (!exit.Dominates(latch) || !phis.Exists(phi => phi.Type == IrType.F64) || !IsShort(liveness)
            || StoresOfOuterLoop() is not { } stores
            || !loads.TrueForAll(load => induction.StepOf(load.A) is not null && FirstAhead(load) is not null)
            || !TryCopy(phis, loads, induction))
        {
            return false;
        }

        // The old loop's values become phis where the new loop and the way around it meet.
        Node isReady = NewOuterPhi(IrType.I32);
        isReady.Inputs[_latchEdge] = TwinsAreValid(loads, stores, induction);
        List<Node> sums = phis.ConvertAll(phi => phi.Inputs[1 - _entryEdge])
            .FindAll(sum => sum is { Type: IrType.F64, IsFloating: true } && _definitions.BlockOf(sum) == inner);
        foreach (Node value in (Node[])[.. phis, .. loads, .. sums])
        {
            Node kept = NewOuterPhi(value.Type);
            kept.Inputs[_latchEdge] = AtExit(kept, _ahead[value]!);
            graph.Replace(value, AtExit(kept, _now[value]!));
        }

        Rewire(isReady);
        return true;
    }

    private bool IsShort(Liveness liveness) =>
        liveness.Nodes.FindAll(
            node => liveness.IsHot(node) && _definitions.BlockOf(node) == inner).Count <= MaxBodySize;

    /// <summary>The first address that a load will read in the outer loop's next iteration.</summary>
    private Node? FirstAhead(Access load) =>
        _definitions.OnEdge(load.A, inner, _entryEdge) is { } first ? Ahead(first) : null;

    /// <summary>
    /// Whether the new loop ran in this iteration, and no store after it fell among the cells that it read ahead.
    /// </summary>
    private Node TwinsAreValid(List<Access> loads, List<Access> stores, Induction induction)
    {
        Node valid = AtExit(graph.Const(0), graph.Const(1));
        foreach (Access load in loads)
        {
            Node first = FirstAhead(load)!;
            Node last = AtExit(first, Ahead(load.A)!);
            (Node low, Node high) = induction.StepOf(load.A) >= 0 ? (first, last) : (last, first);
            foreach (Access store in stores)
            {
                valid &= !(store.A + (store.Cells - 1) - low).With(
                    Op.Less, high - low + (load.Cells + store.Cells - 1));
            }
        }

        return valid;
    }

    /// <summary>
    /// The outer loop's stores, or null unless each runs once between the inner loop and the next iteration.
    /// </summary>
    private List<Access>? StoresOfOuterLoop()
    {
        var stores = new List<Access>();
        foreach (Block block in graph.Blocks.FindAll(_outer.Contains))
        {
            List<Node> effects = block.Statements.FindAll(statement => statement.Op == Op.Store || statement.IsBarrier);
            bool runsOnceAfter = block.Loop == _outer && exit.Dominates(block) && block.Dominates(latch);
            if (effects.Count > 0 && (!runsOnceAfter || effects.Exists(effect => effect.IsBarrier)))
            {
                return null;
            }

            stores.AddRange(effects.ConvertAll(store => (Access)store));
        }

        return stores;
    }

    private bool TryCopy(List<Node> phis, List<Access> loads, Induction induction)
    {
        foreach (Node phi in phis)
        {
            Node start = phi.Inputs[_entryEdge];
            if (Ahead(start) is not { } nextStart)
            {
                return false;
            }

            Node now = NewInnerPhi(start);
            now.Range = phi.Range;
            _now[phi] = now;
            _ahead[phi] = induction.StepOf(phi) is not null && nextStart - start is { IsConst: true } lead
                ? now + lead
                : NewInnerPhi(nextStart);
        }

        foreach (Access load in loads)
        {
            if (Ahead(load.A) is not { } next || Now(load.A) is not { } address)
            {
                return false;
            }

            _now[load] = NewLoad(load, address, load.IsSpeculative);
            _ahead[load] = next == address ? _now[load] : NewLoad(load, next, isSpeculative: true);
        }

        foreach (Node phi in phis)
        {
            Node next = phi.Inputs[1 - _entryEdge];
            if (Ahead(next) is not { } twin || Now(next) is not { } own)
            {
                return false;
            }

            if (_ahead[phi]!.Op == Op.Phi)
            {
                _ahead[phi]!.Inputs[1] = twin;
            }

            _now[phi]!.Inputs[1] = own;
        }

        // Both iterations must take the same number of turns.
        return Ahead(inner.Operand!) is { } test && test == Now(inner.Operand!);
    }

    private void Rewire(Node isReady)
    {
        (Block skip, Block enter, Block back, Block leave) =
            (new(inner.Address), new(inner.Address), new(inner.Address), new(inner.Address));
        (entry.Terminator, entry.Operand, entry.EndState, entry.Successors) = (Terminator.Branch, isReady, null, []);
        (_jammed.Terminator, _jammed.Operand) = (Terminator.Branch, Now(inner.Operand!));
        skip.Terminator = enter.Terminator = back.Terminator = leave.Terminator = Terminator.Jump;
        entry.LinkTo(skip);
        entry.LinkTo(enter);
        enter.LinkTo(_jammed);
        inner.Successors.ForEach(arm => _jammed.LinkTo(arm == exit ? leave : back));
        back.LinkTo(_jammed);
        exit.Predecessors.Clear();
        skip.LinkTo(exit);
        leave.LinkTo(exit);
        graph.HasNewEdges = true;
        graph.Blocks.AddRange([skip, enter, _jammed, back, leave]);
    }

    private Node? Now(Node node) => _definitions.BlockOf(node) != inner ? node : Substitute(node, _now, Now);

    /// <summary>
    /// A value as it will be in the outer loop's next iteration, if that can be told before the inner loop.
    /// </summary>
    private Node? Ahead(Node node)
    {
        if (node is { Op: Op.Phi } && node.Block == _outer.Header)
        {
            Node next = node.Inputs[_latchEdge];
            return !next.MayThrow && _definitions.BlockOf(next).Dominates(entry) ? next : null;
        }

        return !_outer.Contains(_definitions.BlockOf(node)) ? node : Substitute(node, _ahead, Ahead);
    }

    private Node? Substitute(Node node, Dictionary<Node, Node?> known, Converter<Node, Node?> map)
    {
        if (!known.TryGetValue(node, out Node? result) && node.IsFloating)
        {
            known[node] = result = graph.Substitute(node, Array.ConvertAll(node.Inputs, map));
        }

        return result;
    }

    private Access NewLoad(Access original, Node address, bool isSpeculative) => _jammed.Append(
        new Access(graph, original.Width, isSpeculative ? Interval.Full(IrType.I32) : original.Area, address)
        {
            IsSpeculative = isSpeculative,
            Site = original.Site,
        });

    private Node NewInnerPhi(Node start) => AddPhi(_jammed, [start, start]);

    private Node NewOuterPhi(IrType type) =>
        AddPhi(_outer.Header, [.. _outer.Header.Predecessors.ConvertAll(_ => graph.Const(type, 0))]);

    private Node AtExit(Node skipped, Node computed) => AddPhi(exit, [skipped, computed]);

    private Node AddPhi(Block block, Node[] inputs)
    {
        block.Phis.Add(graph.NewPhi(block, inputs[0].Type, inputs));
        return block.Phis[^1];
    }
}
