using System.Text.Json;
using System.Text.Json.Serialization;
using KarmaJit.Editors.Protocol;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>
/// The arguments of <c>launch</c>. They are the options of <c>karma debug</c> in camel case, and are turned back into
/// those, so that one parser reads and checks them.
/// </summary>
internal sealed record Launch(string Program = "", string? Cwd = null, bool StopOnEntry = false, bool NoDebug = false)
{
    private static readonly (string Key, string Option, bool IsPath)[] Options =
    [
        ("input", "--input", true),
        ("include", "-I", true),
        ("allowFiles", "--allow-files", true),
        ("machine", "--machine", false),
        ("dialect", "--dialect", false),
        ("portable", "--portable", false),
        ("assembly", "--assembly", false),
        ("maxSteps", "--max-steps", false),
        ("timeout", "--timeout", false),
        ("maxOutput", "--max-output", false),
        ("maxStack", "--max-stack", false),
        ("strict", "--strict", false),
        ("set", "--set", false),
        ("seed", "--seed", false),
        ("registers", "--registers", false),
        ("noSleep", "--no-sleep", false),
    ];

    /// <summary>The options, among whatever else the editor adds.</summary>
    [JsonExtensionData]
    public Dictionary<string, JsonElement> Others { get; set; } = [];

    public string[] ToCommandLine() =>
    [
        Program.Length > 0 ? FullPath(Program) : throw new CommandException("'launch' needs 'program', a file's path"),
        .. Options.SelectMany(each => Words(each.Option, Others.GetValueOrDefault(each.Key), each.IsPath)),
    ];

    private static string PathOf(string name) =>
        name.StartsWith("file:", StringComparison.OrdinalIgnoreCase) ? FileNames.PathOf(name) ?? name : name;

    private IEnumerable<string> Words(string option, JsonElement value, bool isPath) => value.ValueKind switch
    {
        JsonValueKind.Undefined or JsonValueKind.Null or JsonValueKind.False => [],
        JsonValueKind.True => [option],
        JsonValueKind.Array => value.EnumerateArray().SelectMany(item => Words(option, item, isPath)),
        JsonValueKind.Object =>
            value.EnumerateObject().SelectMany(item => (string[])[option, $"{item.Name}={item.Value}"]),
        _ when value.ToString() is { Length: > 0 } text => [option, isPath ? FullPath(text) : text],
        _ => [],
    };

    // No full path is '-', which would read the editor's messages.
    private string FullPath(string path) => Path.GetFullPath(Path.Combine(PathOf(Cwd ?? ""), PathOf(path)));
}
