using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Cli;

internal static class Usage
{
    /// <summary>What to throw when the command line is wrong in a way that the parser cannot see.</summary>
    public static DiagnosticException Error(string message, string? help = null) =>
        new([new Diagnostic("karma", message) { Help = help }], ExitStatus.Usage);
}
