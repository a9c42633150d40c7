using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>The assembler's diagnostics as an editor shows them, and its hints as quick fixes.</summary>
internal sealed class Problems(Workspace workspace)
{
    private const int Error = 1;
    private const int Warning = 2;

    private Dictionary<string, (int? Version, Diagnostic[] Diagnostics)> _published = [];

    /// <summary>What to publish: the diagnostics of each file for which they, or its text, have changed.</summary>
    public List<object> TakeChanges()
    {
        ILookup<string, Diagnostic> found = Find(workspace.Documents);
        Dictionary<string, int?> versions = workspace.Documents.ToDictionary(open => open.Uri, open => open.Version);
        var earlier = _published;
        _published = [];
        List<object> changes = [];
        foreach (string uri in found.Select(file => file.Key).Union(versions.Keys).Union(earlier.Keys))
        {
            (int? version, Diagnostic[] diagnostics) = (versions.GetValueOrDefault(uri), [.. found[uri]]);
            if (!earlier.TryGetValue(uri, out var was)
                || was.Version != version || !was.Diagnostics.SequenceEqual(diagnostics))
            {
                changes.Add(new { uri, version, diagnostics = diagnostics.Select(Describe) });
            }

            if (diagnostics.Length > 0 || versions.ContainsKey(uri))
            {
                _published[uri] = (version, diagnostics);
            }
        }

        return changes;
    }

    public object QuickFixes(RangeParams request)
    {
        Document document = workspace[request.TextDocument];
        return
            from diagnostic in Find([document])[document.Uri]
            where diagnostic.Line > request.Range.Start.Line && diagnostic.Line - 1 <= request.Range.End.Line
            let fix = diagnostic.Fix
            where fix is not null
            let edit = new TextEdit(Range.Of(diagnostic.Line, fix.Column, fix.Length), fix.Text)
            select new
            {
                title = fix.Text.Length == 0 ? "Remove it" : $"Write '{fix.Text}'",
                kind = "quickfix",
                isPreferred = true,
                diagnostics = new[] { Describe(diagnostic) },
                edit = new { changes = new Dictionary<string, TextEdit[]> { [document.Uri] = [edit] } },
            };
    }

    private static object Describe(Diagnostic diagnostic) => new
    {
        range = Range.Of(diagnostic.Line, diagnostic.Column, diagnostic.Length),
        severity = diagnostic.IsWarning ? Warning : Error,
        source = "karma",
        message = diagnostic.Help is null ? diagnostic.Message : $"{diagnostic.Message}\nhelp: {diagnostic.Help}",
    };

    // Programs that share a file spell its path differently, and would each report its errors.
    private ILookup<string, Diagnostic> Find(IEnumerable<Document> documents) =>
        (from program in documents.SelectMany(document => workspace.ProgramsWith(document.Path)).Distinct()
         from diagnostic in program.Diagnostics
         select diagnostic with { Path = workspace.UriOf(program, program.PathOf(diagnostic)) })
        .Distinct()
        .ToLookup(diagnostic => diagnostic.Path);
}
