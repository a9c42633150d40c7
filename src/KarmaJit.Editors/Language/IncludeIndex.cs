using KarmaJit.Editors.Protocol;
using KarmaJit.Machines.Karma;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>Finds the saved sources that may include a file, which by itself is no program.</summary>
internal sealed class IncludeIndex
{
    // A workspace may be a whole home folder.
    private const int MaxFilesSeen = 20_000;

    // Includes come before the first statement.
    private const int HeadBytes = 1 << 16;

    private static readonly EnumerationOptions Deep = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.Hidden | FileAttributes.System | FileAttributes.ReparsePoint,
    };

    private readonly Dictionary<string, FileInfo[]> _listings = [];
    private readonly Dictionary<string, (DateTime Written, string[] Names)> _heads = [];

    /// <summary>The folders of the workspace, which are searched in depth.</summary>
    public string[] Roots { get; set; } = [];

    /// <summary>Makes it look at the disk again.</summary>
    public void Forget() => _listings.Clear();

    /// <summary>The sources that include a file of this name, in the workspace or near the file.</summary>
    public IEnumerable<string> Mentioning(string path)
    {
        string? folder = Path.GetDirectoryName(path);
        string?[] folders = [.. Roots, folder, Path.GetDirectoryName(folder)];
        return folders.OfType<string>().Distinct().SelectMany(SourcesIn)
            .Where(file => NamesIn(file).Contains(Path.GetFileName(path), FileNames.Comparer))
            .Select(file => file.FullName);
    }

    private static T[] OrNone<T>(Func<IEnumerable<T>> read)
    {
        try
        {
            return [.. read()];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or DiagnosticException)
        {
            return [];
        }
    }

    private static IEnumerable<string> ReadNames(FileInfo file)
    {
        using var reader = new BinaryReader(file.OpenRead());
        SourceFile head = SourceDecoder.Decode(file.FullName, reader.ReadBytes(HeadBytes));
        return Enumerable.Range(1, head.Lines.Length)
            .Select(line => new Statement(head.Line(line), Semicolons.Undecided))
            .Where(statement => statement.Is(Syntax.Include))
            .Select(statement => statement.Operands.Text.Split('/', '\\')[^1]);
    }

    // A named pipe has no length, and opening one would never return.
    private FileInfo[] SourcesIn(string folder) => _listings.TryGetValue(folder, out FileInfo[]? known)
        ? known
        : _listings[folder] = OrNone(() => new DirectoryInfo(folder)
            .EnumerateFiles("*", Roots.Contains(folder) ? Deep : new EnumerationOptions())
            .Take(MaxFilesSeen)
            .Where(file => FileName.ExtensionOf(file.Name) == ".krm" && file.LinkTarget is null && file.Length > 0));

    private string[] NamesIn(FileInfo file)
    {
        if (!_heads.TryGetValue(file.FullName, out var head) || head.Written != file.LastWriteTimeUtc)
        {
            _heads[file.FullName] = head = (file.LastWriteTimeUtc, OrNone(() => ReadNames(file)));
        }

        return head.Names;
    }
}
