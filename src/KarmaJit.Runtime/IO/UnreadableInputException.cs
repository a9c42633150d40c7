namespace KarmaJit.Runtime.IO;

/// <summary>A failure of standard input, which has another exit status than one of standard output.</summary>
internal sealed class UnreadableInputException(string message) : IOException(message);
