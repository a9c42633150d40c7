namespace KarmaJit.Sources;

/// <summary>Text to put in place of a span of a diagnostic's line. An editor offers it as a quick fix.</summary>
/// <param name="Column">Counted from 1.</param>
internal sealed record Fix(int Column, int Length, string Text);

/// <summary>Advice on an error and, where the advice is one edit, that edit. A plain string converts to it.</summary>
internal sealed record Hint(string Text, Fix? Fix = null)
{
    public static implicit operator Hint?(string? text) => text is null ? null : new Hint(text);

    /// <summary>"write 'x'" between two phrases, where x should replace a span of the faulty line.</summary>
    public static Hint Write(Token span, string replacement, string before = "", string after = "") =>
        new($"{before}write '{replacement}'{after}", new Fix(span.Start + 1, span.Length, replacement));

    /// <summary>"did you mean 'x'?", or null if no candidate is close to the word.</summary>
    public static Hint? Respell(Token word, IEnumerable<string> candidates) =>
        Spelling.Nearest(word.Text, candidates) is { } nearest
            ? new Hint($"did you mean '{nearest}'?", new Fix(word.Start + 1, word.Length, nearest))
            : null;
}
