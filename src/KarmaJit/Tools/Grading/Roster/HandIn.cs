using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Roster;

/// <summary>What one student gave: a program, or a folder that should hold one.</summary>
/// <param name="File">The program; with an <see cref="Objection"/>, the folder.</param>
/// <param name="Options">How to read it.</param>
internal sealed record HandIn(DiskEntry File, LoadOptions Options)
{
    public string Student { get; init; } = "";

    /// <summary>The result of every case, where there is not exactly one program.</summary>
    public CaseResult? Objection { get; init; }

    /// <summary>Keeps the includes of a student's programs inside the student's folder.</summary>
    public static LoadOptions Confined(LoadOptions options, DiskEntry folder) =>
        options with { ConfineIncludes = true, Unsaved = path => ReadIfNotUnicode(folder, path) };

    /// <exception cref="DiagnosticException">It cannot be read, assembled or loaded.</exception>
    public LoadedProgram Load() => ProgramLoader.Load(File.Path, File.Read(), Options);

    // The assembler knows an included file by its readable path, which leads nowhere if the real one is not Unicode.
    private static byte[]? ReadIfNotUnicode(DiskEntry folder, string path)
    {
        string root = RealPath.Of(folder.Path.Length == 0 ? "." : folder.Path);
        if (!RealPath.IsWithin(path, root) || (folder.IsUnicode && Path.Exists(path)))
        {
            return null;
        }

        DiskEntry? entry = folder;
        foreach (string name in Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar))
        {
            bool canHold = entry is { Path: "" } or { IsFolder: true };
            entry = canHold ? Array.Find(entry!.List(), child => child.Name == name && !child.IsLink) : null;
        }

        return entry is { IsFolder: false } ? entry.Read() : null;
    }
}
