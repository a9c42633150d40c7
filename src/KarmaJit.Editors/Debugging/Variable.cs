using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>A row of the editor's tree of variables.</summary>
/// <param name="Slot">What holds its value or, for an array or a text, the cells that do.</param>
internal sealed record Variable(string Name, Slot Slot, Notation Notation = Notation.Decimal)
{
    public Shape Shape { get; init; }

    /// <summary>In an array, the cells of each element.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>Whether it is best shown as an address. On the stack, that is a return address.</summary>
    public bool IsAddress { get; init; }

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

    // The scopes.
    Registers,
    Stack,
    Data,
}
