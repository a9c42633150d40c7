namespace KarmaJit;

/// <summary>Where a function starts. Write a label or an address in its place, and it converts.</summary>
public sealed class EntryPoint
{
    private EntryPoint(string? label, long address) => (Label, Address) = (label, address);

    internal string? Label { get; }

    internal long Address { get; }

    /// <summary>The function at a label of the source.</summary>
    public static implicit operator EntryPoint(string label) =>
        new(label ?? throw new ArgumentNullException(nameof(label)), 0);

    /// <summary>The function at an address, which is the only way to name one in an image.</summary>
    public static implicit operator EntryPoint(long address) => new(null, address);
}
