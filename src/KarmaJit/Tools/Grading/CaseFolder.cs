using System.Text.RegularExpressions;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>A folder of cases: each <c>NAME.out</c> is one, and <c>NAME.in</c>, if there is one, is its input.</summary>
internal sealed partial class CaseFolder
{
    private readonly string _path;
    private readonly Dictionary<string, string> _inputs;
    private readonly Dictionary<string, string> _outputs;

    /// <exception cref="DiagnosticException">The folder cannot be listed.</exception>
    public CaseFolder(string path)
    {
        _path = path;
        _inputs = FilesByName(".in");
        _outputs = FilesByName(".out");
    }

    public IEnumerable<string> Files => _inputs.Values.Concat(_outputs.Values);

    /// <summary>The cases in the order that people count in: 2 before 10.</summary>
    /// <exception cref="DiagnosticException">There are none, a file cannot be read, or an input lacks its output.</exception>
    public TestCase[] Read(bool isExact)
    {
        // Skipping such an input would grade a whole class on fewer cases than the teacher thinks.
        if (_inputs.Keys.Except(_outputs.Keys).Order(StringComparer.Ordinal).FirstOrDefault() is { } lone)
        {
            throw Refusal(_inputs[lone], "this input has no expected output", $"add '{lone}.out', or remove the input");
        }

        if (_outputs.Count == 0)
        {
            throw Refusal(_path, "there are no cases in this folder", "a case is a file NAME.out, with its input in NAME.in");
        }

        return
        [
            .. _outputs.Keys.Order(StringComparer.Ordinal).OrderBy(SortKey, StringComparer.Ordinal).Select(name => new TestCase(
                name, _inputs.TryGetValue(name, out string? input) ? InputFile.Read(input) : [], InputFile.Read(_outputs[name]), isExact)),
        ];
    }

    private static string SortKey(string name) => Digits().Replace(name, number => number.Value.PadLeft(20, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private static DiagnosticException Refusal(string path, string message, string? help = null) => new(ExitStatus.CannotRead, path, message, help);

    private Dictionary<string, string> FilesByName(string extension)
    {
        var files = new Dictionary<string, string>();
        foreach (string file in List().Where(file => file.EndsWith(extension, StringComparison.OrdinalIgnoreCase)))
        {
            // Archives made on macOS hold a hidden "._NAME" beside each file.
            string name = Path.GetFileNameWithoutExtension(file);
            if (!name.StartsWith('.') && !files.TryAdd(name, file))
            {
                throw Refusal(file, $"'{Path.GetFileName(files[name])}' belongs to the same case", "remove one of them");
            }
        }

        return files;
    }

    private string[] List()
    {
        try
        {
            return Directory.GetFiles(_path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refusal(_path, "cannot read the cases: " + (Directory.Exists(_path) ? failure.Message : "there is no such folder"));
        }
    }
}
