namespace KarmaJit.Sources;

internal static class FileName
{
    /// <summary>The extension, with its dot and in lower case, as Windows users may not have typed it.</summary>
    public static string ExtensionOf(string path) => Path.GetExtension(path).ToLowerInvariant();
}
