namespace KarmaJit.Build;

/// <summary>
/// One <c>KarmaProgram</c> item, as the targets write it to a file: a line <c>[Name]</c> for each piece of metadata,
/// and then a line for each of its values. A file needs no quoting, and shows by its date when the item has changed.
/// </summary>
internal sealed class Request
{
    private readonly Dictionary<string, List<string>> _values = [];

    public Request(string path)
    {
        Stem = Path.ChangeExtension(path, null);
        List<string> values = [];
        foreach (string line in File.ReadLines(path))
        {
            if (line is ['[', .. string name, ']'])
            {
                _values[name] = values = [];
            }
            else
            {
                values.Add(line);
            }
        }
    }

    /// <summary>The path of the files to write, without their extensions.</summary>
    public string Stem { get; }

    /// <summary>A piece of metadata as the project has it, or null if it is not set.</summary>
    public string? this[string name] =>
        _values.GetValueOrDefault(name) is [_, ..] values ? string.Join(';', values) : null;

    public string[] ListOf(string name) => [.. _values[name]];
}
