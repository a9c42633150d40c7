using System.Text.RegularExpressions;
using KarmaJit.Runtime;
using KarmaJit.Sources;
using KarmaJit.Tools.Grading.Roster;

namespace KarmaJit.Tools.Grading;

/// <summary>A folder of cases: each <c>NAME.out</c> is one, and <c>NAME.in</c>, if it exists, is its input.</summary>
internal sealed partial class CaseFolder
{
    // Notepad adds this to any name, and Explorer hides it.
    private const string Text = ".txt";

    private const string Naming = "a case is a file NAME.out, with its input in NAME.in";

    private readonly string _path;
    private readonly string[] _entries;
    private readonly Dictionary<string, string> _inputs;
    private readonly Dictionary<string, string> _outputs;

    /// <exception cref="DiagnosticException">The folder cannot be listed.</exception>
    public CaseFolder(string path)
    {
        _path = path;
        _entries = List();
        _inputs = FilesByName(".in");
        _outputs = FilesByName(".out");
    }

    public IEnumerable<string> Files => _inputs.Values.Concat(_outputs.Values);

    /// <summary>What <see cref="Read"/> found doubtful.</summary>
    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>The cases in the order that people count in: 2 before 10.</summary>
    /// <param name="isExact">Takes the files byte for byte.</param>
    /// <param name="needsOutputs">False where a checker can judge from the input alone.</param>
    /// <exception cref="DiagnosticException">There are none, one cannot be read, or one lacks its output.</exception>
    public TestCase[] Read(bool isExact, bool needsOutputs = true)
    {
        if (needsOutputs)
        {
            // Such a file gets a warning with the others that are not used.
            _inputs.Where(input => !_outputs.ContainsKey(input.Key) && FileName.ExtensionOf(input.Value) == Text)
                .ToList().ForEach(input => _inputs.Remove(input.Key));
        }

        string[] names = [.. _outputs.Keys.Union(_inputs.Keys).Order(StringComparer.Ordinal)];

        // Skipping such an input would grade a whole class on fewer cases than the teacher thinks.
        if (needsOutputs && Array.Find(names, name => !_outputs.ContainsKey(name)) is { } lone)
        {
            throw Refusal(_inputs[lone], "this input has no expected output", $"add '{lone}.out', or remove the input");
        }

        if (names.Length == 0)
        {
            throw Refusal(_path, "there are no cases in this folder", Naming);
        }

        Warnings.AddRange(_entries.Except(Files).Select(WarningOn).OfType<Diagnostic>());
        return
        [
            .. names.OrderBy(SortKey, StringComparer.Ordinal)
                .Select(name => new TestCase(name, Content(_inputs, name), Content(_outputs, name), isExact)),
        ];

        byte[] Content(Dictionary<string, string> files, string name)
        {
            byte[] content = files.TryGetValue(name, out string? file) ? new DiskEntry(file).Read() : [];
            if (!isExact && MixedEncodings.Find(file ?? "", content) is { } mixture)
            {
                Warnings.Add(mixture with { IsWarning = true });
            }

            return content;
        }
    }

    private static string SortKey(string name) => Digits().Replace(name, number => number.Value.PadLeft(20, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(@"(?<!\p{L})(in|inp|input|out|output|ans|answer|expected)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex CaseWord();

    private static DiagnosticException Refusal(string path, string message, string? help = null) =>
        new(ExitStatus.CannotRead, path, message, help);

    private static bool HoldsCases(string folder) =>
        Directory.EnumerateFiles(folder, "*", new EnumerationOptions { IgnoreInaccessible = true })
            .Any(file => CaseWord().IsMatch(Path.GetFileName(file)));

    private Diagnostic? WarningOn(string entry)
    {
        string extension = FileName.ExtensionOf(entry);
        bool isNamedAfterCase = _outputs.ContainsKey(Path.GetFileNameWithoutExtension(entry));
        bool isFolder = Directory.Exists(entry);
        bool looksLikeCase = isFolder ? HoldsCases(entry)
            : extension is not (".krm" or ".a" or ".asm" or ".tb" or ".dis" or ".exit")
                && (CaseWord().IsMatch(Path.GetFileName(entry)) || (isNamedAfterCase && extension is "" or Text));
        string message = isFolder
            ? "this folder seems to hold cases, but subfolders are not read"
            : "this file looks like part of a case, but is not used";
        return looksLikeCase ? new Diagnostic(entry, message) { IsWarning = true, Help = Naming } : null;
    }

    private Dictionary<string, string> FilesByName(string extension)
    {
        Dictionary<string, string> files = FilesEndingIn(extension);
        foreach ((string name, string file) in FilesEndingIn(extension + Text))
        {
            files.TryAdd(name, file);
        }

        return files;
    }

    private Dictionary<string, string> FilesEndingIn(string ending)
    {
        var files = new Dictionary<string, string>();
        foreach (string file in _entries.Where(file => file.EndsWith(ending, StringComparison.OrdinalIgnoreCase)))
        {
            string name = Path.GetFileName(file)[..^ending.Length];
            if (!Directory.Exists(file) && !files.TryAdd(name, file))
            {
                string twin = Path.GetFileName(files[name]);
                throw Refusal(file, $"'{twin}' belongs to the same case", "remove one of them");
            }
        }

        return files;
    }

    private string[] List()
    {
        try
        {
            // Archives made on macOS hold a hidden "._NAME" beside each file.
            return
            [
                .. Directory.GetFileSystemEntries(_path)
                    .Where(entry => !Path.GetFileName(entry).StartsWith('.')).Order(StringComparer.Ordinal),
            ];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(_path) ? failure.Message : "there is no such folder";
            throw Refusal(_path, "cannot read the cases: " + cause);
        }
    }
}
