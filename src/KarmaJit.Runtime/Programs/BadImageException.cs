namespace KarmaJit.Runtime.Programs;

/// <summary>An image is malformed. The message says what is wrong and where, without naming the file.</summary>
internal sealed class BadImageException(string message, string? help = null) : Exception(message)
{
    /// <summary>What the user can do about it.</summary>
    public string? Help { get; } = help;
}
