namespace KarmaJit.Tools.Grading.Roster;

/// <summary>
/// Names students by what tells their paths apart: <c>ann</c> for <c>class/ann</c>, <c>class/ann/sum.krm</c> or
/// <c>class/ann.krm</c>.
/// </summary>
internal static class StudentNames
{
    public static string[] Of(List<DiskEntry> entries)
    {
        if (entries is [var only])
        {
            return [only.IsFolder ? new DirectoryInfo(only.Path).Name : only.Path];
        }

        string[][] paths =
        [
            .. entries.Select(entry =>
                Path.TrimEndingDirectorySeparator(entry.Path).Split('/', Path.DirectorySeparatorChar)),
        ];
        while (AllShare(paths, path => path[0]))
        {
            paths = Array.ConvertAll(paths, path => path[1..]);
        }

        string[] names = new string[entries.Count];
        foreach (IGrouping<bool, int> alike in Enumerable.Range(0, names.Length).GroupBy(i => entries[i].IsFolder))
        {
            foreach ((int i, string name) in alike.Zip(WithoutEnding([.. alike.Select(i => paths[i])], alike.Key)))
            {
                names[i] = name;
            }
        }

        return names;
    }

    private static IEnumerable<string> WithoutEnding(string[][] paths, bool areFolders)
    {
        while (AllShare(paths, path => path[^1]))
        {
            paths = Array.ConvertAll(paths, path => path[..^1]);
            areFolders = true;
        }

        string[] names = Array.ConvertAll(paths, path => string.Join('/', path));
        bool haveOneExtension = !areFolders && names.DistinctBy(name => Path.GetExtension(name)).Count() == 1;
        return haveOneExtension ? names.Select(name => Path.ChangeExtension(name, null)) : names;
    }

    private static bool AllShare(string[][] paths, Func<string[], string> part) =>
        Array.TrueForAll(paths, path => path.Length > 1) && paths.DistinctBy(part).Count() == 1;
}
