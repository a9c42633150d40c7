namespace KarmaJit.Tools.Debugging;

/// <summary>A debugger command cannot be carried out. The session goes on, unless a script gave it.</summary>
internal sealed class CommandException(string message, string? help = null) : Exception(message)
{
    public string? Help { get; } = help;

    /// <summary>The message and the help, on one line.</summary>
    public string Explanation => Help is null ? Message : $"{Message}; {Help}";
}
