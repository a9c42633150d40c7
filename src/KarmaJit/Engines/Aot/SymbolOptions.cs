namespace KarmaJit.Engines.Aot;

/// <summary>Where a portable PDB goes, and what it calls the sources.</summary>
/// <param name="Destination">Takes the PDB; null embeds it in the assembly.</param>
internal sealed record SymbolOptions(Stream? Destination)
{
    /// <summary>Gives the path to record for a source's full path.</summary>
    public Func<string, string> MapPath { get; init; } = path => path;

    /// <summary>The options for a PDB in a stream, or null for none.</summary>
    public static SymbolOptions? In(Stream? destination) => destination is null ? null : new(destination);
}
