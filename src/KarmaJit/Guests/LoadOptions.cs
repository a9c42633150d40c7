namespace KarmaJit.Guests;

/// <summary>What the user said about how to read a program.</summary>
internal sealed record LoadOptions
{
    /// <summary>The machine's name; null to infer it.</summary>
    public string? Machine { get; init; }

    /// <summary>The dialect, whatever the file suggests.</summary>
    public string? Dialect { get; init; }

    /// <summary>The dialect where the file does not settle it.</summary>
    public string? DefaultDialect { get; init; }

    /// <summary>Refuses what the machine's original assembler would.</summary>
    public bool IsPortable { get; init; }

    /// <summary>Keeps to the lines of the assembly, where it names those that it was compiled from.</summary>
    public bool IgnoresOrigins { get; init; }

    /// <summary>Where to look for an included file that is not beside the file that includes it.</summary>
    public string[] IncludeFolders { get; init; } = [];

    /// <summary>
    /// Gives the text that an editor holds for the file at a real path, or null to read it from disk.
    /// </summary>
    public Func<string, byte[]?>? Unsaved { get; init; }

    /// <summary>Keeps includes inside the program's folder and <see cref="IncludeFolders"/>.</summary>
    public bool ConfineIncludes { get; init; }

    /// <summary>
    /// False for a text that lies in no folder, whose confined includes reach only <see cref="IncludeFolders"/>.
    /// </summary>
    public bool HasFolder { get; init; } = true;
}
