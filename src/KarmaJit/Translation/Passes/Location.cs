using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>The cells that an access touches: at an offset from a base, and somewhere within a range.</summary>
internal sealed record Location(Node Base, long Offset, IrType Width, int Cells, Interval Range)
{
    /// <summary>The base of an address in a stack that it is known to lie below.</summary>
    public Node? CeilingBase { get; private init; }

    public long CeilingOffset { get; private init; }

    /// <summary>
    /// For a search that goes round a loop, where a ceiling may stand for another value than it does here.
    /// </summary>
    public Location InAnyIteration =>
        CeilingBase is null || CeilingBase.Block == Base.Graph.Entry ? this : this with { CeilingBase = null };

    public static Location Of(Access access)
    {
        Node origin = access.A.Split(out long offset);
        var reach = new Interval(access.A.Range.Min, access.A.Range.Max + access.Cells - 1);
        Interval range = origin.IsConst ? reach : reach.Intersect(access.Area);
        long ceilingOffset = 0;
        return new Location(origin, offset, access.Width, access.Cells, range)
        {
            CeilingBase = access.Ceiling is { } ceiling ? access.Graph.Resolve(ceiling).Split(out ceilingOffset) : null,
            CeilingOffset = ceilingOffset,
        };
    }

    public bool IsSameAs(Location other) => Base == other.Base && Offset == other.Offset && Width == other.Width;

    public bool MayOverlap(Location other) => Base == other.Base
        ? Offset < other.Offset + other.Cells && other.Offset < Offset + Cells
        : !Range.Intersect(other.Range).IsEmpty && !IsBelow(other) && !other.IsBelow(this);

    /// <summary>Whether another word lies directly above this one.</summary>
    public bool IsFollowedBy(Location other) =>
        Base == other.Base && Offset + Cells == other.Offset && Width == IrType.I32 && other.Width == IrType.I32;

    private bool IsBelow(Location other) => CeilingBase == other.Base && other.Offset >= CeilingOffset;
}
