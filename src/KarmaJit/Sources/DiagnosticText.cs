using System.Text;

namespace KarmaJit.Sources;

/// <summary>
/// Lays diagnostics out as a compiler does: the place and message, the line with the span underlined, and the help.
/// </summary>
internal static class DiagnosticText
{
    // A longer line is shown as a window around the span, so that the underline stays below it on a terminal.
    private const int MaxShown = 120;
    private const int Lead = 40;
    private const string Tab = "    ";

    private const string Bold = "1";
    private const string Red = "1;31";
    private const string Yellow = "1;33";
    private const string Blue = "1;34";
    private const string Cyan = "1;36";

    /// <summary>The diagnostics as lines that each end in a line feed.</summary>
    public static string Render(IEnumerable<Diagnostic> diagnostics, bool colour = false)
    {
        var text = new StringBuilder();
        foreach (Diagnostic diagnostic in diagnostics)
        {
            text.Append(Render(diagnostic, colour));
        }

        return text.ToString();
    }

    public static string Render(Diagnostic diagnostic, bool colour = false)
    {
        string accent = diagnostic.IsWarning ? Yellow : Red;
        string place = diagnostic.Path + (diagnostic.Line > 0 ? $":{diagnostic.Line}" : "")
            + (diagnostic.Column > 0 ? $":{diagnostic.Column}" : "");
        string severity = diagnostic.IsWarning ? "warning:" : "error:";
        string text = $"{Paint(place + ":", Bold)} {Paint(severity, accent)} {Paint(diagnostic.Message, Bold)}\n";
        if (diagnostic.LineText is { } line)
        {
            int start = Math.Clamp(diagnostic.Column - 1, 0, line.Length);
            int from = line.Length <= MaxShown ? 0 : Math.Max(0, start - Lead);
            int to = Math.Min(line.Length, from + MaxShown);
            int end = Math.Clamp(start + diagnostic.Length, start, to);
            string before = (from > 0 ? "..." : "") + Shown(line[from..start]);
            string span = Shown(line[start..end]);
            string after = Shown(line[end..to]) + (to < line.Length ? "..." : "");
            string number = $"{diagnostic.Line,5}";
            text += $"{Paint(number + " |", Blue)} {before}{span}{after}\n";
            string underline =
                new string(' ', before.Length) + Paint(new string('^', Math.Max(1, span.Length)), accent);
            text += $"{Paint(new string(' ', number.Length) + " |", Blue)} {underline}\n";
        }

        return diagnostic.Help is null
            ? text
            : $"{text}{Paint("help:", Cyan)} {Characters.Printable(diagnostic.Help)}\n";

        string Paint(string part, string style) =>
            colour ? $"\e[{style}m{Characters.Printable(part)}\e[0m" : Characters.Printable(part);
    }

    /// <summary>A piece of source as a terminal may show it, with its tabs as spaces.</summary>
    public static string Shown(string source) =>
        Characters.Printable(source.Replace("\t", Tab, StringComparison.Ordinal));
}
