using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Makes an inner loop that only loads and adds up doubles also do its work of the next outer iteration, which is sound
/// because that iteration skips the loop only if no store has since hit what it read. Such a loop waits on each
/// addition, so a second sum beside the first is nearly free.
/// <code>
/// for i: { for k: s += a[i][k]; store }   →   for i: { if ready: s = t
///                                                      else for k: { s += a[i][k]; t += a[i+1][k] }
///                                                      store; ready = !ready and the store missed a[i+1] }
/// </code>
/// </summary>
/// <param name="graph">The graph.</param>
/// <param name="inner">The inner loop's one block.</param>
/// <param name="entry">The block that leads into it.</param>
/// <param name="exit">The block that it leaves to.</param>
/// <param name="latch">The block that leads back to the outer loop's header.</param>
internal sealed class JamLoops(Graph graph, Block inner, Block entry, Block exit, Block latch)
{
    // A longer body keeps the processor busy by itself.
    private const int MaxBodySize = 32;

    private readonly Loop _outer = inner.Loop!.Parent!;
    private readonly Definitions _definitions = new(graph);
    private readonly Block _jammed = new(graph, inner.Address);
    private readonly int _latchEdge = inner.Loop.Parent!.Header.Predecessors.IndexOf(latch);
    private readonly int _entryEdge = inner.Predecessors.IndexOf(entry);

    // Each value of the inner loop has two copies in the jammed one: for this outer iteration, and for the next.
    private readonly Dictionary<Node, Node?> _now = [];
    private readonly Dictionary<Node, Node?> _ahead = [];

    private int BackEdge => 1 - _entryEdge;

    /// <summary>Jams at most one loop, since that leaves the graph to be analysed again.</summary>
    public static bool Run(Graph graph) =>
        graph.HasDoubles && graph.Blocks.Exists(block => Match(graph, block)?.TryJam() ?? false);

    /// <summary>The nest of which a block is the whole inner loop, if it has the right shape.</summary>
    private static JamLoops? Match(Graph graph, Block block)
    {
        // The inner loop and each store have to run once in an outer iteration, which takes a reducible loop.
        if (block is not { IsLoopHeader: true, Loop.Parent: { IsReducible: true } outer, Predecessors.Count: 2 }
            || block.Terminator != Terminator.Branch
            || !block.Phis.Exists(IsDouble)
            || !block.Statements.TrueForAll(statement => statement.Op == Op.Load))
        {
            return null;
        }

        Block? back = block.Successors.Find(arm => arm.Statements.Count == 0 && arm.Successors.Contains(block));
        if (back is null || outer.Header.Predecessors.FindAll(outer.Contains) is not [var latch])
        {
            return null;
        }

        Block entry = block.Predecessors.Find(edge => edge != back)!;
        Block exit = block.Successors.Find(arm => arm != back)!;
        return exit.Dominates(latch) ? new JamLoops(graph, block, entry, exit, latch) : null;
    }

    private static bool IsDouble(Node value) => value.Type == IrType.F64;

    private bool TryJam()
    {
        var liveness = new Liveness(graph);
        List<Node> phis = inner.Phis.FindAll(liveness.IsLive);
        if (!phis.Exists(IsDouble) || !IsShort(liveness) || StoresOfOuterLoop() is not { } stores)
        {
            return false;
        }

        // The cells that a load reads ahead have to be told by their first and last.
        var induction = new Induction(_definitions, inner.Loop!);
        List<Access> loads = inner.Statements.FindAll(liveness.IsLive).ConvertAll(load => (Access)load);
        if (!loads.TrueForAll(load => induction.StepOf(load.A) is not null && FirstAhead(load) is not null))
        {
            return false;
        }

        // The jammed loop is no part of the graph until it is wired in, so a copy may fail halfway.
        bool isCopied = phis.TrueForAll(phi => TryCopyPhi(phi, induction))
            && loads.TrueForAll(TryCopyLoad)
            && phis.TrueForAll(TryCloseCycle);
        if (!isCopied || !TakesAsManyTurnsAhead())
        {
            return false;
        }

        Node isReady = NewOuterPhi(IrType.I32);
        isReady.Inputs[_latchEdge] = WorkAheadIsValid(loads, stores, induction);
        List<Node> sums = phis.ConvertAll(phi => phi.Inputs[BackEdge])
            .FindAll(sum => IsDouble(sum) && sum.IsFloating && IsInner(sum));
        phis.ForEach(HandOn);
        loads.ForEach(HandOn);
        sums.ForEach(HandOn);
        ForgetDeadValues(liveness);
        Rewire(isReady);
        return true;
    }

    /// <summary>
    /// Replaces a value of the inner loop by what the jammed loop has just computed or, where that was skipped, by what
    /// it computed ahead in the iteration before.
    /// </summary>
    private void HandOn(Node value)
    {
        Node kept = NewOuterPhi(value.Type);
        kept.Inputs[_latchEdge] = AtExit(skipped: kept, computed: _ahead[value]!);
        graph.Replace(value, AtExit(skipped: kept, computed: _now[value]!));
    }

    /// <summary>
    /// The inner loop's dead values were not copied, so other dead values that name them get a stand-in. The states at
    /// the ends of jumps would then be wrong, and go: no later pass adds a guard.
    /// </summary>
    private void ForgetDeadValues(Liveness liveness)
    {
        foreach (Node value in (Node[])[.. inner.Phis, .. inner.Statements])
        {
            if (!liveness.IsLive(value))
            {
                graph.Replace(value, value.Op == Op.Phi ? value.Inputs[_entryEdge] : graph.Zero(value.Type));
            }
        }

        foreach (Block block in graph.Blocks)
        {
            block.EndState = block.Terminator == Terminator.Exit ? block.EndState : null;
        }
    }

    private bool IsInner(Node node) => _definitions.BlockOf(node) == inner;

    private bool IsShort(Liveness liveness) =>
        liveness.Nodes.FindAll(node => liveness.IsNeededInside(node) && IsInner(node)).Count <= MaxBodySize;

    /// <summary>The first address that a load will read in the outer loop's next iteration.</summary>
    private Node? FirstAhead(Access load) =>
        _definitions.OnEdge(load.A, inner, _entryEdge) is { } first ? Ahead(first) : null;

    /// <summary>
    /// Whether the jammed loop ran in this iteration, and no store after it fell among the cells that it read ahead.
    /// </summary>
    private Node WorkAheadIsValid(List<Access> loads, List<Access> stores, Induction induction)
    {
        Node valid = AtExit(skipped: graph.Const(0), computed: graph.Const(1));
        foreach (Access load in loads)
        {
            Node first = FirstAhead(load)!;
            Node last = AtExit(first, Ahead(load.A)!);
            (Node low, Node high) = induction.StepOf(load.A) >= 0 ? (first, last) : (last, first);
            foreach (Access store in stores)
            {
                // One unsigned comparison tests both ends, for the store's last cell.
                Node distance = store.A + (store.Cells - 1) - low;
                Node reach = high - low + (load.Cells + store.Cells - 1);
                valid &= !distance.With(Op.Less, reach);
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

    private bool TryCopyPhi(Node phi, Induction induction)
    {
        Node start = phi.Inputs[_entryEdge];
        if (Ahead(start) is not { } startAhead)
        {
            return false;
        }

        Node now = NewInnerPhi(start);
        now.Range = phi.Range;
        _now[phi] = now;

        // A counter that starts a constant further on stays that far ahead, and needs no second phi.
        _ahead[phi] = induction.StepOf(phi) is not null && startAhead - start is { IsConst: true } lead
            ? now + lead
            : NewInnerPhi(startAhead);
        return true;
    }

    private bool TryCopyLoad(Access load)
    {
        if (Ahead(load.A) is not { } addressAhead || Now(load.A) is not { } address)
        {
            return false;
        }

        _now[load] = NewLoad(load, address, load.IsSpeculative);
        _ahead[load] = addressAhead == address ? _now[load] : NewLoad(load, addressAhead, isSpeculative: true);
        return true;
    }

    /// <summary>Gives the copies of a phi their inputs on the back edge.</summary>
    private bool TryCloseCycle(Node phi)
    {
        Node next = phi.Inputs[BackEdge];
        if (Ahead(next) is not { } nextAhead || Now(next) is not { } nextNow)
        {
            return false;
        }

        // The two copies may be one phi, whose own input then has the last word.
        if (_ahead[phi] is { Op: Op.Phi } ahead)
        {
            ahead.Inputs[1] = nextAhead;
        }

        _now[phi]!.Inputs[1] = nextNow;
        return true;
    }

    private bool TakesAsManyTurnsAhead() => Ahead(inner.Operand!) is { } test && test == Now(inner.Operand!);

    /// <summary>Puts the jammed loop, and a way around it, in place of the inner loop.</summary>
    private void Rewire(Node isReady)
    {
        (Block skip, Block enter, Block back, Block leave) = (NewEdge(), NewEdge(), NewEdge(), NewEdge());
        (entry.Terminator, entry.Operand, entry.EndState, entry.Successors) = (Terminator.Branch, isReady, null, []);
        (_jammed.Terminator, _jammed.Operand) = (Terminator.Branch, Now(inner.Operand!));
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

        Block NewEdge() => new(graph, inner.Address) { Terminator = Terminator.Jump };
    }

    /// <summary>A value as the jammed loop has it in this iteration of the outer loop.</summary>
    private Node? Now(Node node) => IsInner(node) ? Substitute(node, _now, Now) : node;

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

        return _outer.Contains(_definitions.BlockOf(node)) ? Substitute(node, _ahead, Ahead) : node;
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
