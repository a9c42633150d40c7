namespace KarmaJit.Sources;

/// <summary>Tells where a path really leads.</summary>
internal static class RealPath
{
    // What Linux allows before it reports a loop.
    private const int MaxLinks = 40;

    /// <summary>How the usual file system of this platform compares names.</summary>
    public static StringComparison Comparison =>
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS()
            ? StringComparison.OrdinalIgnoreCase
            : StringComparison.Ordinal;

    /// <summary>The full path with every symbolic link followed, in folders too. The file need not exist.</summary>
    /// <exception cref="IOException">The links form a loop.</exception>
    public static string Of(string path)
    {
        int links = 0;
        return Follow("", Path.GetFullPath(path), ref links);
    }

    /// <summary>Whether one real path is another, or lies below it.</summary>
    public static bool IsWithin(string path, string folder) =>
        path.StartsWith(folder, Comparison)
        && (path.Length == folder.Length || Path.EndsInDirectorySeparator(folder)
            || path[folder.Length] == Path.DirectorySeparatorChar);

    // Only links recurse, so a stranger's path of thousands of parts cannot overflow the stack.
    private static string Follow(string from, string path, ref int links)
    {
        string root = Path.GetPathRoot(path) ?? "";
        string real = root.Length > 0 ? root : from;
        foreach (string part in path[root.Length..].Split(
            [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries))
        {
            string next = Path.GetFullPath(Path.Join(real, part));
            real = new FileInfo(next).LinkTarget is not { } target ? next
                : ++links <= MaxLinks ? Follow(real, target, ref links)
                : throw new IOException("too many levels of symbolic links");
        }

        return real;
    }
}
