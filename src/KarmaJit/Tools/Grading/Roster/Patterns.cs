using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Roster;

/// <summary>Turns arguments into files and folders. No shell of Windows expands a pattern, so this does.</summary>
internal static class Patterns
{
    private static readonly char[] Separators = ['/', Path.DirectorySeparatorChar];

    /// <summary>As in a shell, a pattern that matches nothing stays as it is.</summary>
    public static List<DiskEntry> Expand(IEnumerable<string> arguments)
    {
        List<(string Text, byte[] Bytes)> damaged = ByteNames.DamagedArguments();
        var entries = new List<DiskEntry>();
        foreach (string argument in arguments)
        {
            var entry = new DiskEntry(argument);

            // Names of one length are damaged alike, so each is taken once, in order.
            if (damaged.FindIndex(given => given.Text == argument) is >= 0 and int index)
            {
                entry = new DiskEntry(damaged[index].Bytes);
                damaged.RemoveAt(index);
            }

            bool isPattern = Wildcards.AreIn(entry.Path) && !entry.Exists;
            entries.AddRange(isPattern ? Matches(entry.Path).DefaultIfEmpty(entry) : [entry]);
        }

        return entries;
    }

    private static IEnumerable<DiskEntry> Matches(string pattern)
    {
        string root = Path.GetPathRoot(pattern) ?? "";
        IEnumerable<DiskEntry> found = [new DiskEntry(root)];
        foreach (string part in pattern[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        {
            found = found.SelectMany(folder => Within(folder, part));
        }

        return found.Where(entry => Path.EndsInDirectorySeparator(pattern) ? entry.IsFolder : entry.Exists);
    }

    private static IEnumerable<DiskEntry> Within(DiskEntry folder, string part)
    {
        if (!Wildcards.AreIn(part))
        {
            return [folder.Child(part)];
        }

        if (folder.Path.Length > 0 && !folder.IsFolder)
        {
            return [];
        }

        bool ignoreCase = RealPath.Comparison == StringComparison.OrdinalIgnoreCase;
        return folder.List()
            .Where(entry => (part[0] == '.' || !entry.IsHidden) && Wildcards.Match(part, entry.Name, ignoreCase));
    }
}
