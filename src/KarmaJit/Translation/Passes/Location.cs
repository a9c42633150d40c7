using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>The cells that an access touches: at an offset from a base, and somewhere within a range.</summary>
internal sealed record Location(Node Base, long Offset, IrType Width, int Cells, Interval Range)
{
    public static Location Of(Access access)
    {
        Node origin = access.A.Split(out long offset);
        var reach = new Interval(access.A.Range.Min, access.A.Range.Max + access.Cells - 1);
        Interval range = origin.IsConst ? reach : reach.Intersect(access.Area);
        return new Location(origin, offset, access.Width, access.Cells, range);
    }

    public bool IsSameAs(Location other) => Base == other.Base && Offset == other.Offset && Width == other.Width;

    public bool MayOverlap(Location other) => Base == other.Base
        ? Offset < other.Offset + other.Cells && other.Offset < Offset + Cells
        : !Range.Intersect(other.Range).IsEmpty;

    /// <summary>Whether another word lies directly above this one.</summary>
    public bool IsFollowedBy(Location other) =>
        Base == other.Base && Offset + Cells == other.Offset && Width == IrType.I32 && other.Width == IrType.I32;
}
