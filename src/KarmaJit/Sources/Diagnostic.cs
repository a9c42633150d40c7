namespace KarmaJit.Sources;

/// <summary>An error or warning about a file, or about a span of one of its lines.</summary>
internal sealed record Diagnostic(string Path, string Message)
{
    public bool IsWarning { get; init; }

    /// <summary>Counted from 1; zero if it is about the whole file.</summary>
    public int Line { get; init; }

    /// <summary>Counted from 1.</summary>
    public int Column { get; init; }

    public int Length { get; init; }

    public string? LineText { get; init; }

    public string? Help { get; init; }

    /// <summary>The edit that <see cref="Help"/> asks for, if it names one.</summary>
    public Fix? Fix { get; init; }
}
