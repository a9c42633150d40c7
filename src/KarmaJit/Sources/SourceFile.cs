namespace KarmaJit.Sources;

/// <summary>A source file, decoded and split into lines.</summary>
/// <param name="Path">The path as messages show it.</param>
/// <param name="Lines">The lines, without their endings.</param>
internal sealed record SourceFile(string Path, string[] Lines)
{
    /// <summary>
    /// The file is not Unicode and was read as Windows-1251. That does for comments, but not for text that the program
    /// uses.
    /// </summary>
    public bool IsEncodingGuessed { get; init; }

    /// <summary>A whole line, counted from 1.</summary>
    public Token Line(int number) => new(this, number, 0, Lines[number - 1].Length);
}
