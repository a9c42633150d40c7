using System.Text.RegularExpressions;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Protocol;

/// <summary>The names by which editors and assemblers know a file.</summary>
internal static partial class FileNames
{
    public static StringComparer Comparer { get; } = StringComparer.FromComparison(RealPath.Comparison);

    /// <summary>The one name of a file, whichever links and dots a path to it has.</summary>
    public static string KeyOf(string path)
    {
        try
        {
            return RealPath.Of(path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return path;
        }
    }

    /// <summary>Null for what is no file. VS Code escapes a drive's colon, which hides the drive from .NET.</summary>
    public static string? PathOf(string uri) => Uri.TryCreate(
        LocalHost().Replace(uri, "file:///").Replace("%3A", ":", StringComparison.OrdinalIgnoreCase),
        UriKind.Absolute,
        out Uri? parsed) && parsed.IsFile
        ? parsed.LocalPath
        : null;

    public static string UriOf(string path) =>
        new UriBuilder("file", "") { Path = Path.GetFullPath(path).Replace("%", "%25", StringComparison.Ordinal) }
            .Uri.AbsoluteUri;

    // The other two ways to name a file of this computer, which .NET refuses or takes for a network share.
    [GeneratedRegex("^file:(//localhost)?/(?!/)", RegexOptions.IgnoreCase)]
    private static partial Regex LocalHost();
}
