namespace KarmaJit.Sources;

/// <summary>A source file, decoded and split into lines.</summary>
/// <param name="Path">The path as messages show it.</param>
/// <param name="Lines">The lines, without their endings.</param>
internal sealed record SourceFile(string Path, string[] Lines);
