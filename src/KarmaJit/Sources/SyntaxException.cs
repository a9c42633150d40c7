namespace KarmaJit.Sources;

/// <summary>
/// Abandons a line that cannot be read. <see cref="LineScanner.ReadLines"/> reports it and goes on to the next.
/// </summary>
internal sealed class SyntaxException(Token at, string message, Hint? help = null) : Exception(message)
{
    public Token At { get; } = at;

    public Hint? Help { get; } = help;
}
