using System.Text.RegularExpressions;

namespace KarmaJit.Build;

/// <summary>
/// The project's <c>PathMap</c>, read as the C# compiler reads it: pairs <c>FROM=TO</c> with commas between them, in
/// which a doubled comma or equals sign stands for itself.
/// </summary>
internal sealed partial class PathMap(string text)
{
    private readonly MatchCollection _pairs = Pair().Matches(text);

    /// <summary>A path, with the first folder that holds it replaced.</summary>
    public string Apply(string path)
    {
        foreach (Match pair in _pairs)
        {
            string from = Folder(pair.Groups["from"].Value);
            if (path.StartsWith(from, StringComparison.Ordinal))
            {
                string to = Folder(pair.Groups["to"].Value);
                return to + path[from.Length..].Replace(Path.DirectorySeparatorChar, to[^1]);
            }
        }

        return path;
    }

    // It ends in the kind of separator that it uses, or else in the system's.
    private static string Folder(string escaped)
    {
        string folder = escaped.Replace(",,", ",").Replace("==", "=");
        char separator = (folder.Contains('/'), folder.Contains('\\')) switch
        {
            (true, false) => '/',
            (false, true) => '\\',
            _ => Path.DirectorySeparatorChar,
        };
        return folder[^1] is '/' or '\\' ? folder : folder + separator;
    }

    [GeneratedRegex("(?<from>(?>([^,=]|,,|==)+))=(?<to>(?>([^,=]|,,|==)+))")]
    private static partial Regex Pair();
}
