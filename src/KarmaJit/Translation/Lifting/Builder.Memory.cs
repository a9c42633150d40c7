using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

// Loads and stores. Most of what a simple compiler emits is traffic on its stack, so an access near an anchor gets no
// check of its own, and a load of what is known to be there never enters the graph.
internal sealed partial class Builder
{
    private readonly List<Access> _stores = [];
    private readonly List<Anchor> _anchors = [];
    private readonly Anchor _fixedCells = new(graph.Zero(IrType.I32), check: null, zone: null);

    /// <summary>Null if nothing is to be guessed about where accesses lie.</summary>
    public Zones? Zones { get; init; }

    public bool ForwardsLoads { get; init; }

    public required Predicate<uint> MayBeData { get; init; }

    /// <summary>The anchors that have been checked on every way here, the latest last.</summary>
    public List<KnownCells> Frames { get; set; } = [];

    /// <summary>
    /// Loads from memory, if all the cells lie in an area. It does not see this instruction's own stores.
    /// </summary>
    public Node Load(IrType width, Node address, Interval area, bool isStack = false)
    {
        address = Untrimmed(address);
        area = area.Intersect(new Interval(0, Graph.Layout.Cells - 1));
        if (Admit(width, address, area, out int slot) is not { } frame)
        {
            Access load = Checked(width, area, isStack, address);
            load.Range = width == IrType.U8 ? new Interval(0, byte.MaxValue) : load.Range;
            return Block.Append(load);
        }

        if (ForwardsLoads && frame.KnownAt(slot) is { } known)
        {
            Graph.HasForwardedLoads = true;
            return known;
        }

        Node value = Block.Append(Anchored(frame.Anchor, area, isStack, address));
        if (frame.ExpectedAt(slot) is { } expected && Graph.Assumptions.MayGuessAt(Graph.Site) && !_hasCalled)
        {
            Require(value.With(Op.Equal, expected));
            value = expected;
        }

        frame.Set(slot, value, IsAnchored(value));
        return value;
    }

    /// <summary>
    /// Stores to memory, if all the cells lie in an area. It takes effect when all the instruction's checks have
    /// passed.
    /// </summary>
    public void Store(IrType width, Node address, Node value, Interval area, bool isStack = false)
    {
        address = Untrimmed(address);
        area = area.Intersect(new Interval(IsAnchored(address) ? Graph.Layout.CodeEnd : 0, Graph.Layout.Cells - 1));
        // The floor also translates data, and must not take what that seems to store for a patch.
        bool isDoubtful = Graph.IsFloor && address.IsConst && Code.CanBake((uint)address.Value);
        if (!isDoubtful && Admit(width, address, area, out _) is { } frame)
        {
            _stores.Add(Anchored(frame.Anchor, area, isStack, address, value));
            return;
        }

        Access store = Checked(width, area, isStack, address, value);
        store.MayLandAmongCode = isDoubtful || (!address.IsConst && IndexesDataAmongCode(address));
        for (int cell = 0; store.MayLandAmongCode && cell < store.Cells; cell++)
        {
            Block.Append(new Guard(Graph, Op.CheckUnbaked, address + cell, Retry()));
        }

        _stores.Add(store);
    }

    public bool IsAnchored(Node value) =>
        value.Type == IrType.I32 && value.Split(out _) is { IsConst: false } origin && FrameOf(origin) is not null;

    /// <summary>Makes a value the anchor of the cells around it. Its check leaves with a given state.</summary>
    public void AddAnchor(Node value, GuestStack stack, Snapshot exit)
    {
        Node origin = value.Split(out _);
        Guard check = Block.Append(new Guard(Graph, Op.Check, origin, exit) { IsStack = true });
        check.Allowed = Interval.Full(IrType.I32);
        _anchors.Add(new Anchor(origin, check, Zones?.Of(stack)));
        Frames.Add(new KnownCells(_anchors[^1]));
    }

    /// <summary>Forgets what memory holds, after something that may have written anywhere.</summary>
    public void ForgetMemory() => Frames = Frames.ConvertAll(frame => frame.Expectations());

    /// <summary>Completes the checks of the anchors, now that all their cells are known.</summary>
    public void CloseAnchors()
    {
        _anchors.ForEach(Zones.Close);
        Graph.HasAnchors = _anchors.Exists(anchor => !anchor.Window.IsEmpty);
        Graph.HasZones = _anchors.Exists(anchor => !anchor.Window.IsEmpty && anchor.Zone is not null);
    }

    public KnownCells? FrameOf(Node origin)
    {
        foreach (KnownCells frame in Frames)
        {
            if (frame.Anchor.Origin == origin)
            {
                return frame;
            }
        }

        return null;
    }

    private bool IndexesDataAmongCode(Node address)
    {
        address.Split(out long offset);
        return offset > 0 && offset < Graph.Layout.CodeEnd && MayBeData((uint)offset);
    }

    private void MakeStores()
    {
        foreach (Access store in _stores)
        {
            Block.Append(store);
            Node origin = store.A.Split(out long offset);
            KnownCells? own = store.Check is null ? FrameOf(origin) : null;
            Interval addresses = own is null ? store.Area
                : origin.IsConst ? new Interval(offset, offset)
                : own.Anchor.Cells;
            foreach (KnownCells frame in Frames)
            {
                if (frame != own && !IsBeneath(store, frame.Anchor))
                {
                    frame.Forget(addresses);
                }
            }

            own?.Set(own.Anchor.SlotOf(offset), store.B, IsAnchored(store.B));
        }
    }

    // An instruction's own accesses are the last to have been added.
    private bool IsBeneath(Access store, Anchor anchor) =>
        anchor.Beneath.IndexOf(store, Math.Max(0, anchor.Beneath.Count - _stores.Count)) >= 0;

    /// <summary>The frame that holds a word, if its anchor's check can be made to keep that inside an area.</summary>
    private KnownCells? Admit(IrType width, Node address, Interval area, out int slot)
    {
        slot = 0;
        Node origin = address.Split(out long offset);
        if (width != IrType.I32 || Graph.Layout.CellShift != 2 || (origin.IsConst && !area.Contains(address.Range)))
        {
            return null;
        }

        KnownCells? frame = FrameOf(origin);
        if (origin.IsConst)
        {
            Zones?.NoteFixedCell(offset);
            if (frame is null)
            {
                Frames.Add(frame = new KnownCells(_fixedCells));
            }
        }
        else if (frame?.Anchor.Check is { } check)
        {
            check.Allowed = check.Allowed.Intersect(area.Shift(-offset));
        }

        slot = frame?.Anchor.SlotOf(offset) ?? 0;
        return frame;
    }

    private Access Anchored(Anchor anchor, Interval area, bool isStack, params Node[] inputs)
    {
        var access = new Access(Graph, IrType.I32, area, inputs) { IsStack = isStack || anchor.Check is not null };
        anchor.Accesses.Add(access);
        return access;
    }

    private Access Checked(IrType width, Interval area, bool isStack, params Node[] inputs)
    {
        Guard check = Block.Append(new Guard(Graph, Op.Check, inputs[0], Retry()) { IsStack = isStack });
        var access = new Access(Graph, width, area, inputs) { Check = check, IsStack = isStack };
        access.Confine(area);
        if (!isStack && !inputs[0].IsConst && Graph.Assumptions.MayGuessAt(Graph.Site))
        {
            Zones?.Place(access, Frames)?.Beneath.Add(access);
        }

        return access;
    }

    // A mask that only trims the very top of an address is left over from scaling it, and seldom changes anything.
    // Then the check can as well be of the address before it, and its neighbours have the same base.
    private Node Untrimmed(Node address)
    {
        const long Trim = (1 << 28) - 1;
        return address is { Op: Op.And, B: { IsConst: true, Value: long mask } } && (mask & Trim) == Trim
            && Graph.Assumptions.MayGuessAt(Graph.Site)
                ? address.A
                : address;
    }
}
