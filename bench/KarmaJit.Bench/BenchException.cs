namespace KarmaJit.Bench;

/// <summary>A command failed or gave the wrong output, so there is no figure to report.</summary>
internal sealed class BenchException(string message) : Exception(message);
