namespace KarmaJit.Sources;

/// <summary>
/// A program cannot be loaded. It carries all that is wrong with it, and the exit status to end with.
/// </summary>
internal sealed class DiagnosticException(
    IReadOnlyList<Diagnostic> diagnostics, int status = Runtime.ExitStatus.BadProgram)
    : Exception(diagnostics[0].Message)
{
    public const string Command = "karma";

    /// <summary>One error about a whole file or, with <see cref="Command"/> for its path, about no file.</summary>
    public DiagnosticException(int status, string path, string message, string? help = null)
        : this([new Diagnostic(path, message) { Help = help }], status)
    {
    }

    public IReadOnlyList<Diagnostic> Diagnostics { get; } = diagnostics;

    public int Status { get; } = status;
}
