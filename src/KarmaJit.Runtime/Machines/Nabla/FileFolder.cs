namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>Keeps a guest's files inside the folder that the user allowed.</summary>
internal static class FileFolder
{
    /// <summary>The path to open for a guest's name, or null and the reason why there is none.</summary>
    public static string? Resolve(string? folder, string name, out string refusal)
    {
        if (folder is null)
        {
            refusal = "a program may use files only in a folder given with --allow-files DIR";
            return null;
        }

        if (name.Contains('\0', StringComparison.Ordinal))
        {
            refusal = "its name has a zero byte";
            return null;
        }

        refusal = "its name leads out of the --allow-files folder";
        try
        {
            // What is checked is what is opened: the full path, in which no ".." is left for a link to redirect.
            string root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
            string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(name, root));
            var steps = new List<string>();
            for (string? step = path; step != root; step = Path.GetDirectoryName(step))
            {
                if (step is null)
                {
                    return null;
                }

                steps.Add(step);
            }

            refusal = "its name passes through a symbolic link";
            return steps.Exists(step => new FileInfo(step).LinkTarget is not null) ? null : path;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            refusal = "its name is not a usable path";
            return null;
        }
    }
}
