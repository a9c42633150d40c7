using System.Globalization;
using System.Net;
using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Profiling;

/// <summary>
/// A profile as one web page with no script and no other file: a flame graph, the functions, and the source as a heat
/// map.
/// </summary>
internal sealed class ProfilePage
{
    // Narrower than a pixel.
    private const double MinFrameShare = 0.05;

    // A longer file shows only the lines that ran, and their neighbours, or a browser would labour over it.
    private const int MaxLinesInFull = 5000;
    private const int Neighbours = 2;
    private const string Gap = """<tr><td><td><td class="line">⋮<td>""";

    private readonly Profile _profile;
    private readonly StringBuilder _html = new();

    private ProfilePage(Profile profile) => _profile = profile;

    public static string Of(Profile profile, string title)
    {
        var page = new ProfilePage(profile);
        using var style = new StreamReader(typeof(ProfilePage).Assembly.GetManifestResourceStream("ProfilePage.css")!);
        page.Write($"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Profile of {Text(title)}</title>
            <style>{style.ReadToEnd()}</style>
            <h1>{Text(title)} <small>{profile.Steps:N0} instructions</small></h1>
            <h2>Calls <small>sampled; a function stands on its caller, and recursion is folded</small></h2>
            <div class="flame">
            """);
        page.WriteCallees(profile.Calls);
        page.Write($"</div><main><aside><h2>Functions <small>exact, without callees</small></h2><table>");
        page.WriteFunctions();
        page.Write($"</table></aside><article>");
        ILookup<int, LineCount> lines = profile.Lines.ToLookup(line => line.File);

        // The source that a compiler read comes before the assembly that it wrote.
        foreach (int file in lines.Select(group => group.Key)
            .OrderBy(file => (file < profile.Program.Sources.Length, file)))
        {
            page.WriteSource(file, lines[file].ToDictionary(line => line.Line, line => line.Steps));
        }

        page.Write($"</article></main></html>");
        return page._html.ToString();
    }

    private static string Text(string text) => WebUtility.HtmlEncode(DiagnosticText.Shown(text));

    private void WriteCallees(CallTree caller)
    {
        foreach (CallTree call in caller.Callees.Where(call => _profile.ShareOf(call.Steps) >= MinFrameShare))
        {
            string name = Text(_profile.Table.NameOf(call.Function));
            Write($"""<div class="call" style="width:{100.0 * call.Steps / caller.Steps:F3}%"><div class="callees">""");
            WriteCallees(call);
            int hue = 8 + (call.Function * 17 % 44);
            FormattableString title = $"{name}: about {_profile.ShareOf(call.Steps):F1}% with its callees";
            Write($"""</div><a{LinkTo(call.Function)} style="--hue:{hue}" title="{title}">{name}</a></div>""");
        }
    }

    private void WriteFunctions()
    {
        foreach (FunctionCount function in _profile.Functions)
        {
            string name = Text(function.Name);
            Write($"""<tr><td class="name"><a{LinkTo(function.Function)}>{name}</a>{Numbers(function.Steps)}""");
        }
    }

    private void WriteSource(int file, Dictionary<int, long> counts)
    {
        string[] lines = _profile.Texts.LinesOf(file);
        HashSet<int> starts = [.. _profile.Functions.Select(function => _profile.StartOf(function.Function))
            .Where(start => start?.File == file).Select(start => start!.Value.Line)];
        IEnumerable<int> context = lines.Length <= MaxLinesInFull
            ? Enumerable.Range(1, lines.Length)
            : counts.Keys.Where(line => line <= lines.Length)
                .SelectMany(line => Enumerable.Range(line - Neighbours, (2 * Neighbours) + 1));
        Write($"""<h2>{Text(_profile.Program.Map!.Files[file])} <small>exact</small></h2><table class="source">""");
        int previous = 0;
        foreach (int line in context.Where(line => line > 0 && line <= lines.Length).Union(counts.Keys).Order())
        {
            if (line > previous + 1)
            {
                Write($"{Gap}");
            }

            // The root spreads the scale, so that a line a hundred times cooler than the hottest still shows.
            long steps = counts.GetValueOrDefault(line);
            string heat = steps == 0
                ? ""
                : FormattableString.Invariant(
                    $" class=\"ran\" style=\"--heat:{Math.Sqrt((double)steps / _profile.Lines[0].Steps):F2}\"");
            string anchor = starts.Contains(line) ? $" id=\"{Anchor(file, line)}\"" : "";
            string numbers = steps == 0 ? "<td><td>" : Numbers(steps);
            string code = Text(lines.ElementAtOrDefault(line - 1) ?? "");
            Write($"""<tr{anchor}{heat}>{numbers}<td class="line">{line}<td class="code">{code}""");
            previous = line;
        }

        Write($"{(previous < lines.Length ? Gap : "")}</table>");
    }

    private static string Anchor(int file, int line) => $"f{file}-{line}";

    private string LinkTo(int function) =>
        _profile.StartOf(function) is { } start ? $" href=\"#{Anchor(start.File, start.Line)}\"" : "";

    private string Numbers(long steps) =>
        FormattableString.Invariant($"<td>{steps:N0}<td>{_profile.ShareOf(steps):F1}%");

    private void Write(FormattableString html) =>
        _html.Append(html.ToString(CultureInfo.InvariantCulture)).Append('\n');
}
