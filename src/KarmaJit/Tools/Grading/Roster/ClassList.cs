using KarmaJit.Guests;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Roster;

/// <summary>The students that a command line names: one for each file, and one for each folder.</summary>
internal sealed class ClassList
{
    private readonly string[] _teachersFolders;
    private readonly List<DiskEntry> _named;

    /// <param name="arguments">Files, folders and patterns.</param>
    /// <param name="options">How to read the programs.</param>
    /// <param name="cases">The folder of cases.</param>
    public ClassList(string[] arguments, LoadOptions options, string cases)
    {
        _teachersFolders = Array.ConvertAll([cases, .. options.IncludeFolders], FullPath);
        _named = Patterns.Expand(arguments);
        if (!_named.TrueForAll(IsNoStudent))
        {
            _named.RemoveAll(IsNoStudent);
        }

        HandIns = [.. _named.Zip(StudentNames.Of(_named), (entry, name) => Open(entry) with { Student = name })];

        HandIn Open(DiskEntry entry) => entry.IsFolder
            ? new StudentFolder(entry, options).Search()
            : new HandIn(entry, HandIn.Confined(options, entry.Parent));
    }

    public HandIn[] HandIns { get; }

    /// <summary>
    /// Warns of the folders that a pattern such as <c>class/*/sort.krm</c> has passed over. A shell leaves no trace of
    /// the pattern, so it is inferred from paths that differ in one folder's name.
    /// </summary>
    public Diagnostic[] Absentees()
    {
        DiskEntry[] folders = [.. _named];
        string tail = "";
        while (folders.Length > 1 && folders.DistinctBy(folder => folder.Name).Count() == 1 && folders[0].Name != "")
        {
            tail = Path.Join(folders[0].Name, tail);
            folders = Array.ConvertAll(folders, folder => folder.Parent);
        }

        string[] paths = Array.ConvertAll(folders, folder => FullPath(folder.Path));
        if (tail == "" || paths.Distinct().Count() == 1 || paths.DistinctBy(Path.GetDirectoryName).Count() > 1)
        {
            return [];
        }

        DiskEntry parent = folders[0].Parent;
        Diagnostic[] warnings =
        [
            .. from entry in Neighbours(parent)
               where entry.IsFolder && !entry.IsHidden && !IsNoStudent(entry) && !paths.Contains(FullPath(entry.Path))
               where !entry.Child(tail).Exists
               select new Diagnostic(entry.Path, $"this folder has no '{tail}', and so no row in the gradebook")
               {
                   IsWarning = true,
               },
        ];
        string help = $"name the folders, as in '{Path.Join(parent.Path, "*")}', and each one's program is found";
        return warnings is [.. var others, var last] ? [.. others, last with { Help = help }] : [];
    }

    private static DiskEntry[] Neighbours(DiskEntry parent)
    {
        try
        {
            return parent.List();
        }
        catch (DiagnosticException)
        {
            return [];
        }
    }

    private static string FullPath(string path) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Length == 0 ? "." : path));

    // A pattern such as 'class/*' catches these too.
    private bool IsNoStudent(DiskEntry entry) => entry.IsFolder && (entry.Name == "__MACOSX"
        || Array.Exists(_teachersFolders, folder => folder.Equals(FullPath(entry.Path), RealPath.Comparison)));
}
