using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Replaces a load by the value that was last stored or loaded there, where no path between has a store that may alias.
/// Across joins it adds phis, so a stack slot that a loop uses lives in a register. The stores stay.
/// <code>i32[p] = a; i32[p + 1] = b; v = i32[p]; leave v   →   i32[p] = a; i32[p + 1] = b; leave a</code>
/// </summary>
internal sealed class LoadForwarding(Graph graph, bool reloadBeforeLoops)
{
    // How many statements one load may look back over. What lies further would only keep a register busy.
    private const int MaxSteps = 1000;

    private readonly Definitions _definitions = new(graph);
    private readonly Location?[] _locations = new Location?[graph.NodeCount];

    // What the search for one load has made. None of it enters the graph unless the search succeeds.
    private readonly List<Tentative> _made = [];
    private Block _origin = graph.Entry;
    private Interval _originArea;
    private int _steps;

    public static bool Run(Graph graph) => new LoadForwarding(graph, reloadBeforeLoops: false).Forward();

    /// <summary>Also loads a value before a loop, where that makes it known inside.</summary>
    public static bool RunWithReloads(Graph graph) =>
        graph.HasLoops && new LoadForwarding(graph, reloadBeforeLoops: true).Forward();

    private bool Forward()
    {
        int version = graph.Version;
        graph.Blocks.ForEach(Forward);
        return graph.Version != version;
    }

    // An access that this pass has made has no slot.
    private Location LocationOf(Access access) =>
        access.Id < _locations.Length ? _locations[access.Id] ??= Location.Of(access) : Location.Of(access);

    private void Forward(Block block)
    {
        for (int i = 0; i < block.Statements.Count; i++)
        {
            if (block.Statements[i] is not Access access)
            {
                continue;
            }

            // The address may itself have been forwarded just now, as happens all along a chain of frames.
            access.Inputs[0] = graph.Resolve(access.A);
            if (access.Id < _locations.Length)
            {
                _locations[access.Id] = null;
            }

            (_origin, _originArea, _steps) = (block, access.IsSpeculative ? default : access.Area, MaxSteps);
            _made.Clear();
            if (access.Op == Op.Load && Before(block, i, LocationOf(access).InAnyIteration) is { } value)
            {
                _made.ForEach(made => made.Commit());
                graph.Replace(access, value);
            }
        }
    }

    private Node? Before(Block block, int index, Location wanted)
    {
        if (--_steps < 0)
        {
            return null;
        }

        while (--index >= 0)
        {
            Node statement = block.Statements[index];
            if (--_steps < 0 || statement.IsBarrier)
            {
                return null;
            }

            if (statement.Op is not (Op.Load or Op.Store))
            {
                continue;
            }

            var access = (Access)statement;
            Location location = LocationOf(access);
            if (location.IsSameAs(wanted))
            {
                return access.Op == Op.Load ? access : wanted.Width == IrType.U8 ? access.B & byte.MaxValue : access.B;
            }

            if (access.Op == Op.Store && location.MayOverlap(wanted))
            {
                return null;
            }
        }

        // Above its definition, an address has no value, or that of an earlier iteration. Only a phi says which it had.
        return _definitions.BlockOf(wanted.Base) == block && wanted.Base.Op != Op.Phi ? null
            : block.Predecessors is [var only] ? Before(only, only.Statements.Count, wanted)
            : AtJoin(block, wanted);
    }

    private Node? AtJoin(Block block, Location wanted)
    {
        graph.Budget.Spend(_made.Count / 4);
        if (_made.Find(made => made.Block == block && made.Node.Op == Op.Phi) is { } visited)
        {
            return visited.Location.IsSameAs(wanted) ? visited.Node : null;
        }

        Node phi = graph.NewPhi(block, Access.TypeOf(wanted.Width), new Node[block.Predecessors.Count]);
        _made.Add(new Tentative(block, phi, wanted));
        for (int i = 0; i < phi.Inputs.Length; i++)
        {
            Block from = block.Predecessors[i];
            Location there = wanted.Base.Block == block ? Translate(wanted, i) : wanted;
            int made = _made.Count;
            Node? input = Before(from, from.Statements.Count, there);
            bool entersLoop = block.IsLoopHeader && block.Loop!.Contains(_origin) && !block.Loop.Contains(from);
            if (input is null && reloadBeforeLoops && entersLoop && !there.Base.MayThrow)
            {
                _made.RemoveRange(made, _made.Count - made);
                _steps = Math.Max(_steps, MaxSteps / 2);
                input = Reload(from, there);
                _made.Add(new Tentative(from, input, there));
            }

            if (input is null)
            {
                return null;
            }

            phi.Inputs[i] = input;
        }

        return phi;
    }

    private Access Reload(Block block, Location location)
    {
        Node address = location.Base + location.Offset;
        bool isSafe = address.IsConst
            && _originArea.Contains(address.Range with { Max = address.Range.Max + location.Cells - 1 });
        var anywhere = Interval.Full(IrType.I32);
        return new Access(graph, location.Width, anywhere, address) { Block = block, IsSpeculative = !isSafe };
    }

    private Location Translate(Location location, int predecessor)
    {
        Node origin = graph.Resolve(location.Base.Inputs[predecessor] + location.Offset).Split(out long offset);
        return location with { Base = origin, Offset = offset };
    }

    private sealed record Tentative(Block Block, Node Node, Location Location)
    {
        public void Commit() => (Node.Op == Op.Phi ? Block.Phis : Block.Statements).Add(Node);
    }
}
