using KarmaJit.Guests;

namespace KarmaJit;

/// <summary>How to read a program.</summary>
public sealed class ReadOptions
{
    /// <summary>
    /// <c>karma</c>, <c>lab</c>, <c>karambit</c> or <c>nabla</c>. Null infers it from the name and the content.
    /// </summary>
    public string? Machine { get; init; }

    /// <summary>
    /// Karma's dialect: <c>early</c>, <c>classic</c> or <c>framed</c>. Null infers it from the content.
    /// </summary>
    public string? Dialect { get; init; }

    /// <summary>Where to look for an included file that is not beside the file that includes it.</summary>
    public IReadOnlyList<string> IncludeFolders { get; init; } = [];

    /// <summary>Keeps includes inside the program's folder and <see cref="IncludeFolders"/>.</summary>
    public bool ConfineIncludes { get; init; }

    internal LoadOptions ToLoadOptions() => new()
    {
        Machine = Machine,
        Dialect = Dialect,
        IncludeFolders = [.. IncludeFolders],
        ConfineIncludes = ConfineIncludes,
    };
}
