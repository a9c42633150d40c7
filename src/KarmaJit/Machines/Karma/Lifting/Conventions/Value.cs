namespace KarmaJit.Machines.Karma.Lifting.Conventions;

internal enum OriginKind
{
    /// <summary>Zero, so that the value is a constant.</summary>
    Zero,

    /// <summary>What a register held when the function was entered.</summary>
    Register,

    /// <summary>What a cell held then.</summary>
    Cell,

    /// <summary>Where a stack pointer was put, or was found after a call whose effect is not known.</summary>
    Fresh,
}

/// <summary>An unknown to which values are relative.</summary>
internal sealed class Origin(OriginKind kind, int register = -1)
{
    public static Origin Zero { get; } = new(OriginKind.Zero);

    public OriginKind Kind => kind;

    /// <summary>The register that it was in, or the stack pointer through which its cell was reached.</summary>
    public int Register => register;

    /// <summary>For a cell, its address. For a stack pointer that was given a constant, that.</summary>
    public Value Place { get; init; }

    /// <summary>Whether it stands for the effect of a call, which a join with another path can reveal.</summary>
    public bool IsSolvable { get; init; }

    /// <summary>What such a join has shown it to be.</summary>
    public Value Solution { get; set; }

    public bool IsSameAs(Origin other) =>
        this == other || (kind == OriginKind.Cell && other.Kind == OriginKind.Cell && Place.Is(other.Place));
}

/// <summary>An origin plus a constant. With no origin, nothing is known.</summary>
internal readonly struct Value(Origin? origin, int offset)
{
    public Origin? Origin { get; } = origin;

    public int Offset { get; } = offset;

    public bool IsKnown => Origin is not null;

    public bool IsConstant => Origin?.Kind == OriginKind.Zero;

    /// <summary>The same value, with what has been solved since it was made.</summary>
    public Value Solved => Origin is { Solution.IsKnown: true } ? Origin.Solution.Solved + Offset : this;

    public static Value operator +(Value value, int offset) => new(value.Origin, value.Offset + offset);

    public static Value Constant(uint value) => new(Origin.Zero, (int)value);

    public bool Is(Value other)
    {
        Value mine = Solved;
        Value theirs = other.Solved;
        return mine.IsKnown && theirs.IsKnown && mine.Offset == theirs.Offset && mine.Origin!.IsSameAs(theirs.Origin!);
    }
}
