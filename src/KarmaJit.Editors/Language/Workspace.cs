using KarmaJit.Editors.Protocol;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Machines.Karma;

namespace KarmaJit.Editors.Language;

/// <summary>The open documents, and the programs that they are part of.</summary>
internal sealed class Workspace(LoadOptions options)
{
    private readonly Dictionary<string, Document> _documents = [];
    private readonly Dictionary<string, Analysis> _analyses = new(FileNames.Comparer);

    public IncludeIndex Includes { get; } = new();

    public IEnumerable<Document> Documents => _documents.Values;

    public Document this[Identifier document] => _documents.GetValueOrDefault(document.Uri)
        ?? throw new RequestException($"{document.Uri} is not open", ErrorCode.InvalidParams);

    public void Open(DocumentItem item)
    {
        _documents[item.Uri] = new Document(item);
        Forget();
    }

    public void Close(Identifier document)
    {
        _documents.Remove(document.Uri);
        Forget();
    }

    public void Change(Identifier identifier, Change[] changes)
    {
        Document document = this[identifier];
        Array.ForEach(changes, document.Apply);
        document.Version = identifier.Version;
        foreach (Analysis stale in _analyses.Values.Where(analysis => analysis.Keys.Contains(document.Key)).ToArray())
        {
            _analyses.Remove(stale.Key);
        }
    }

    /// <summary>Drops all that was read from the disk.</summary>
    public void Forget()
    {
        _analyses.Clear();
        Includes.Forget();
    }

    /// <summary>A file's URI, spelt as the editor spells it if the file is open.</summary>
    public string UriOf(Analysis program, string path) => Find(program.KeyOf(path))?.Uri ?? FileNames.UriOf(path);

    /// <summary>The programs that a file is part of: the outermost files that include it, or else itself.</summary>
    public Analysis[] ProgramsWith(string path)
    {
        List<Analysis> holders = [Analyse(path)];
        string key = holders[0].Key;
        for (int i = 0; i < holders.Count; i++)
        {
            string[] candidates = [.. Documents.Select(open => open.Path), .. Includes.Mentioning(holders[i].Key)];
            holders.AddRange([.. candidates.Select(Analyse).Where(each => each.Keys.Contains(key)).Except(holders)]);
        }

        // Of files that include each other, one stands for all.
        return [.. holders.Where(inner => !holders.Exists(outer => outer.Keys.Contains(inner.Key)
            && (!inner.Keys.Contains(outer.Key) || Rank(outer).CompareTo(Rank(inner)) < 0)))];

        static (int, string) Rank(Analysis program) => (program.Diagnostics.Count, program.Key);
    }

    private Document? Find(string key) => Documents.FirstOrDefault(open => FileNames.Comparer.Equals(open.Key, key));

    private Analysis Analyse(string path)
    {
        string key = FileNames.KeyOf(path);
        if (!_analyses.TryGetValue(key, out Analysis? analysis))
        {
            // An editor may call every file that it sends 'karma', so only another machine's name says anything.
            string? named = Find(key)?.Language;
            bool isOther = named != KarmaGuest.Instance.Name && GuestRegistry.Names.Contains(named);
            LoadOptions chosen = options with { Machine = isOther ? named : options.Machine, Unsaved = Unsaved };
            _analyses[key] = analysis = new Analysis(path, chosen);
        }

        return analysis;
    }

    // A named pipe or a device has no length, and reading one might never end, or take the editor's messages.
    private byte[]? Unsaved(string key) =>
        Find(key)?.Content ?? (key.Length > 0 && new FileInfo(key) is { Exists: true, Length: 0 } ? [] : null);
}
