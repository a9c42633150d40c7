namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>A stretch of memory whose address is known only when all those before it have their sizes.</summary>
internal abstract class Section
{
    /// <summary>The address of the first word.</summary>
    public uint Start { get; private set; }

    public bool IsPlaced { get; private set; }

    /// <summary>The words that the image holds for it so far.</summary>
    public int Count { get; protected set; }

    /// <summary>The labels that point here, in the order of their addresses.</summary>
    public List<Label> Labels { get; } = [];

    /// <summary>The data that the latest labels name, if they name any.</summary>
    public Extent? Latest { get; set; }

    public void PlaceAt(uint start)
    {
        Start = start;
        IsPlaced = true;
    }
}

/// <summary>The words of one <c>.space</c>.</summary>
internal sealed class Reservation : Section
{
    /// <summary>Null in the last one, which only marks the end of the others.</summary>
    public Operand? Size { get; set; }

    public int File { get; set; }
}
