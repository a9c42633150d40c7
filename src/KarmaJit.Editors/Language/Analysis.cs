using KarmaJit.Editors.Protocol;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Machines.Karma;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>What the assembler makes of a file and all that it includes. Costly parts wait until asked for.</summary>
internal sealed class Analysis
{
    private readonly string _path;
    private readonly LoadOptions _options;
    private readonly byte[] _content = [];
    private readonly ProgramFiles? _files;
    private readonly Dictionary<string, string> _keys = [];
    private IReadOnlyList<Diagnostic>? _diagnostics;
    private LabelIndex? _labels;

    public Analysis(string path, LoadOptions options)
    {
        (_path, _options, Key) = (path, options, FileNames.KeyOf(path));
        try
        {
            _content = options.Unsaved?.Invoke(Key) ?? InputFile.Read(path);
            Guest guest = options.Machine is { } name ? GuestRegistry.Named(name) : GuestRegistry.Infer(path, _content);
            _files = guest is KarmaGuest ? new ProgramFiles(path, _content, options) : null;
        }
        catch (DiagnosticException refusal)
        {
            _diagnostics = refusal.Diagnostics;
        }

        _files?.Sources.ForEach(source => _keys[source.Path] = FileNames.KeyOf(source.Path));
        Keys = new HashSet<string>([Key, .. _keys.Values], FileNames.Comparer);
    }

    public string MainPath => _path;

    /// <summary>The key of the main file.</summary>
    public string Key { get; }

    /// <summary>The keys of all the files.</summary>
    public HashSet<string> Keys { get; }

    /// <summary>The files of a Karma program; none for another machine's.</summary>
    public IReadOnlyList<SourceFile> Sources => _files?.Sources ?? [];

    public IReadOnlyList<Diagnostic> Diagnostics => _diagnostics ??= Assemble();

    /// <summary>Null for another machine than Karma.</summary>
    public LabelIndex? Labels => _files is null ? null : _labels ??= new LabelIndex(_files, DialectOf(_files));

    /// <summary>The key of the file that a diagnostic or a token names.</summary>
    public string KeyOf(string path) => _keys.GetValueOrDefault(path, Key);

    /// <summary>The path of the file that a diagnostic names, or else of the main one.</summary>
    public string PathOf(Diagnostic diagnostic) => _keys.ContainsKey(diagnostic.Path) ? diagnostic.Path : _path;

    public SourceFile? SourceOf(string key) =>
        Sources.FirstOrDefault(source => FileNames.Comparer.Equals(KeyOf(source.Path), key));

    private Dialect DialectOf(ProgramFiles files) => SourceDialect.Of(
        files, Dialect.Named(_options.Dialect ?? ""), Dialect.Named(_options.DefaultDialect ?? "")).Dialect;

    private IReadOnlyList<Diagnostic> Assemble()
    {
        try
        {
            return ProgramLoader.Load(_path, _content, _options).Warnings;
        }
        catch (DiagnosticException refusal)
        {
            return refusal.Diagnostics;
        }
    }
}
