using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>A row of the editor's tree of variables.</summary>
/// <param name="Slot">What holds its value or, for an array or a text, the cells that do.</param>
internal sealed record Variable(string Name, Slot Slot, Notation Notation = Notation.Decimal)
{
    public Shape Shape { get; init; }

    /// <summary>An expression that gives it, for the editor's list of watches.</summary>
    public string? Expression { get; init; }
}

internal enum Shape
{
    /// <summary>One value, which unfolds into its other notations.</summary>
    Value,

    /// <summary>One value in one notation.</summary>
    Leaf,
    Array,
    Text,
}
