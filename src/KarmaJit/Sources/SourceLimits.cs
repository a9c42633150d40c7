namespace KarmaJit.Sources;

/// <summary>
/// How large a program's files may be. Each limit is far above real use, and bounds the time and memory of a refusal.
/// </summary>
internal static class SourceLimits
{
    /// <summary>
    /// Room for a commented line for every word of the largest memory. It holds for a file, and for a program with all
    /// its includes.
    /// </summary>
    public const int MaxBytes = 128 << 20;

    /// <summary>Four lines for every word of the largest memory.</summary>
    public const int MaxLines = 4 << 20;

    /// <summary>In characters; room for a long string constant.</summary>
    public const int MaxLineLength = 1 << 16;

    /// <summary>Deeper than this, files or links are being made without end.</summary>
    public const int MaxIncludeDepth = 200;

    /// <summary>The parentheses and operators of one expression that are open at once.</summary>
    public const int MaxExpressionDepth = 256;

    /// <summary>Nobody reads further, and a file that is no program would give an error for each line.</summary>
    public const int MaxDiagnostics = 100;
}
