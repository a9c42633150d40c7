namespace KarmaJit.Translation.Ir;

/// <summary>
/// A load (address) or a store (address, value). Addresses count cells; a check before it has made it safe.
/// </summary>
internal sealed class Access(Graph graph, IrType width, Interval area, params Node[] inputs)
    : Node(graph, inputs.Length == 1 ? Op.Load : Op.Store, inputs.Length == 1 ? TypeOf(width) : IrType.Void, inputs)
{
    /// <summary>What lies in memory.</summary>
    public IrType Width { get; } = width;

    public IrType ValueType => TypeOf(Width);

    /// <summary>The cells within which it stays. Accesses whose areas are disjoint do not alias.</summary>
    public Interval Area { get; private set; } = area;

    /// <summary>The check that keeps it within <see cref="Area"/>, until checks are merged.</summary>
    public Guard? Check { get; init; }

    public bool IsStack { get; init; }

    /// <summary>
    /// Whether it is a store that is expected to go between instructions, and looks at the very cell.
    /// </summary>
    public bool MayLandAmongCode { get; set; }

    /// <summary>An address in a stack that its check keeps it below, and so clear of the cells from there up.</summary>
    public Node? Ceiling { get; private set; }

    /// <summary>Whether it is a load made ahead of its check, whose address may be anything.</summary>
    public bool IsSpeculative { get; init; }

    /// <summary>Once addresses are lowered, the first input is a native index, and this is added to it.</summary>
    public long Displacement { get; set; }

    /// <summary>Whether a lowered address counts bytes. The displacement counts cells in any case.</summary>
    public bool CountsBytes { get; init; }

    public int Cells => (Width switch { IrType.U8 => 1, IrType.I32 => 4, _ => 8 }) >> Graph.Layout.CellShift;

    /// <summary>The type of the values that a width of memory holds.</summary>
    public static IrType TypeOf(IrType width) => width == IrType.U8 ? IrType.I32 : width;

    /// <summary>Narrows the area, and the check with it.</summary>
    public void Confine(Interval area)
    {
        Area = Area.Intersect(area);
        if (Check is null)
        {
            return;
        }

        Node origin = A.Split(out long offset);
        Check.Allowed = new Interval(Area.Min - offset, Area.Max - (Cells - 1) - offset);
        Check.Inputs = Ceiling is null ? [origin] : [origin, Graph.Resolve(Ceiling)];
        Check.Reach = offset + Cells - 1;
        Graph.NeedsSimplifying = true;
    }

    public void KeepBelow(Node ceiling)
    {
        Ceiling = ceiling;
        Confine(Area);
    }
}
