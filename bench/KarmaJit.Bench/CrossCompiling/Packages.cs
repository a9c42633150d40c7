using KarmaJit.Bench.Processes;

namespace KarmaJit.Bench.CrossCompiling;

/// <summary>Asks Debian's package manager what is installed.</summary>
internal static class Packages
{
    /// <summary>The packages' versions, as one text.</summary>
    /// <exception cref="BenchException">Some are missing.</exception>
    public static string Require(params string[] names)
    {
        string?[] versions = [.. names.Select(Version)];
        return names.Where((_, index) => versions[index] is null).ToArray() is [_, ..] missing
            ? throw new BenchException($"Debian packages are missing: apt-get install {string.Join(' ', missing)}")
            : string.Join(' ', versions);
    }

    private static string? Version(string name)
    {
        try
        {
            var query = new Launch("dpkg-query", "-W", "-f", "${db:Status-Status} ${Version}\n", name);
            return query.Run().LastLine.Split(' ') is ["installed", string version] ? version : null;
        }
        catch (BenchException)
        {
            // The package is unknown, or this system has no dpkg.
            return null;
        }
    }
}
