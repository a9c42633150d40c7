using KarmaJit.Sources;

namespace KarmaJit;

/// <summary>
/// A program cannot be read, does not assemble, or is a malformed image. The message shows every diagnostic.
/// </summary>
public sealed class ProgramException : Exception
{
    internal ProgramException(IReadOnlyList<Diagnostic> diagnostics)
        : base(DiagnosticText.Render(diagnostics).TrimEnd('\n')) =>
        Diagnostics = [.. diagnostics.Select(diagnostic => new ProgramDiagnostic(diagnostic))];

    /// <summary>All that is wrong, in the order of the source.</summary>
    public IReadOnlyList<ProgramDiagnostic> Diagnostics { get; }
}
