namespace KarmaJit.Sources;

/// <summary>A program cannot be loaded. It carries all that is wrong with it, and the exit status to end with.</summary>
internal sealed class DiagnosticException(IReadOnlyList<Diagnostic> diagnostics, int status = Runtime.ExitStatus.BadProgram)
    : Exception(diagnostics[0].Message)
{
    public IReadOnlyList<Diagnostic> Diagnostics { get; } = diagnostics;

    public int Status { get; } = status;
}
