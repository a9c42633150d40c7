namespace KarmaJit.Sources;

/// <summary>Tells where a path really leads.</summary>
internal static class RealPath
{
    // What Linux allows before it reports a loop.
    private const int MaxLinks = 40;

    /// <summary>How the usual file system of this platform compares names.</summary>
    public static StringComparison Comparison =>
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;

    /// <summary>The full path with every symbolic link followed, in folders too. The file need not exist.</summary>
    /// <exception cref="IOException">The links form a loop.</exception>
    public static string Of(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path), ref links);
    }

    private static string Follow(string path, ref int links)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = Follow(parent, ref links);
        string resolved = Path.GetFullPath(Path.Join(folder, Path.GetFileName(path)));
        if (new FileInfo(resolved).LinkTarget is not { } target)
        {
            return resolved;
        }

        return ++links <= MaxLinks ? Follow(Path.Combine(folder, target), ref links) : throw new IOException("too many levels of symbolic links");
    }
}
