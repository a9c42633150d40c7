using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

/// <summary>
/// Guesses on which side of each stack an access lies, and makes its bounds check say so. That is sound because the
/// check is narrowed to match, and nearly free because there was one anyway. An array below a stack that grows towards
/// it has no known end, so it is checked against the stack's own top, its ceiling, and the stack may be of any depth.
/// <code>check i + 4096 in 0..top   →   check i + 4096 in 0..top, below r14 - 7</code>
/// </summary>
internal sealed class Zones
{
    // An address this near a stack's start may be in the stack, and an index may reach this far before its array.
    private const int Margin = 256;

    // A smaller constant in an address is more likely a field's offset than the start of an array.
    private const int MinArrayAboveImage = 4096;

    // A stack that holds only return addresses is not worth a ceiling, and gets so many cells.
    private const int ShallowStack = 1 << 15;

    // Arrays are found this far into a sum.
    private const int MaxDepth = 3;

    private readonly List<Zone> _zones = [];
    private readonly Graph _graph;
    private readonly uint _imageEnd;

    public Zones(Graph graph, FrontEnd front)
    {
        _graph = graph;
        _imageEnd = front.ImageEnd;
        foreach (GuestStack stack in front.Stacks)
        {
            if (stack.Start is { } start && start < graph.Layout.Cells)
            {
                Add(new Zone(stack, start));
            }
        }
    }

    public Zone? Of(GuestStack stack) => _zones.Find(zone => zone.Stack == stack);

    /// <summary>Stops guessing about a stack, since it has been found elsewhere.</summary>
    public void Distrust(GuestStack stack) => _zones.RemoveAll(zone => zone.Stack == stack);

    /// <summary>Keeps the stacks away from a cell that the program names by its address.</summary>
    public void NoteFixedCell(long address)
    {
        foreach (Zone zone in _zones)
        {
            if (address < zone.Start - Margin)
            {
                zone.KeepAbove(address);
            }
            else if (address > zone.Start + Margin)
            {
                zone.KeepBelow(address);
            }
        }
    }

    /// <summary>Confines a computed access, and returns the anchor that is to be its ceiling, if any.</summary>
    public Anchor? Place(Access access, List<KnownCells> frames)
    {
        long? array = ArrayIn(access.A, MaxDepth);
        if (array >= _imageEnd && _imageEnd > 0)
        {
            access.Confine(new Interval(_imageEnd, long.MaxValue));
        }

        Anchor? ceiling = null;
        foreach (KnownCells frame in frames)
        {
            if (frame.Anchor.Zone is { } zone && !IsMadeOf(access.A, frame.Anchor.Origin, MaxDepth)
                && (array ?? PlaceOfPointers(zone)) is { } place && Separate(access, place, zone)
                && !(ceiling?.Zone!.Start < zone.Start))
            {
                ceiling = frame.Anchor;
            }
        }

        return ceiling;
    }

    /// <summary>Gives an anchor's check and its accesses their final bounds.</summary>
    public static void Close(Anchor anchor)
    {
        if (anchor.Zone is not { Cells: var cells } || anchor.Window.IsEmpty)
        {
            return;
        }

        var allowed = new Interval(cells.Min - anchor.Window.Min, cells.Max - anchor.Window.Max);
        anchor.Check!.Allowed = anchor.Check.Allowed.Intersect(allowed);
        anchor.Accesses.ForEach(access => access.Confine(cells));
        anchor.Beneath.ForEach(access => access.KeepBelow(anchor.Origin + anchor.Window.Min));
    }

    private static bool IsMadeOf(Node address, Node origin, int depth) =>
        address == origin
        || (depth > 0 && address.Op is Op.Add or Op.Sub
            && (IsMadeOf(address.A, origin, depth - 1) || IsMadeOf(address.B, origin, depth - 1)));

    /// <summary>Keeps an access and a stack apart, and returns whether that takes a ceiling.</summary>
    private static bool Separate(Access access, long place, Zone zone)
    {
        if (!zone.Stack.GrowsDown)
        {
            if (place < zone.Start)
            {
                access.Confine(new Interval(0, zone.Start - 1));
            }
            else if (place > zone.Start + (2 * Margin))
            {
                access.Confine(new Interval(place - Margin, long.MaxValue));
                zone.KeepBelow(place - Margin);
            }

            return false;
        }

        if (place > zone.Start)
        {
            access.Confine(new Interval(zone.Start + 1, long.MaxValue));
            return false;
        }

        if (!zone.Stack.HoldsData && place < zone.Start - (2 * ShallowStack))
        {
            access.Confine(new Interval(0, zone.Start - ShallowStack));
            zone.KeepAbove(zone.Start - ShallowStack);
            return false;
        }

        if (place >= zone.Start - Margin)
        {
            return false;
        }

        access.Confine(new Interval(0, zone.Start));
        zone.KeepAbove(place);
        return true;
    }

    // A pointer of which nothing is known is below a stack that has no room above it, and none of whose addresses it
    // can be.
    private long? PlaceOfPointers(Zone zone) =>
        !zone.Stack.Escapes && zone.Stack.GrowsDown && zone.Start >= _graph.Layout.Cells / 16 * 15 ? 0 : null;

    private long? ArrayIn(Node address, int depth)
    {
        if (address.IsConst)
        {
            bool isPlausible = address.Value < _imageEnd || address.Value >= MinArrayAboveImage;
            return isPlausible && address.Value >= _graph.Layout.CodeEnd && address.Value < _graph.Layout.Cells
                ? address.Value
                : null;
        }

        if (depth == 0 || address.Op != Op.Add)
        {
            return null;
        }

        return ArrayIn(address.B, depth - 1) ?? ArrayIn(address.A, depth - 1);
    }

    // A stack does not pass its own start. Two that grow towards each other share the room between them.
    private void Add(Zone zone)
    {
        zone.KeepAbove((zone.Start > _imageEnd + Margin ? _imageEnd : _graph.Layout.CodeEnd) - 1L);
        foreach (Zone other in _zones.FindAll(other => other.Start != zone.Start))
        {
            (Zone lower, Zone upper) = other.Start < zone.Start ? (other, zone) : (zone, other);
            long last = lower.Stack.GrowsDown ? lower.Start
                : upper.Stack.GrowsDown ? (lower.Start + upper.Start) / 2
                : upper.Start - 1;
            lower.KeepBelow(last + 1);
            upper.KeepAbove(last);
        }

        _zones.Add(zone);
    }
}
