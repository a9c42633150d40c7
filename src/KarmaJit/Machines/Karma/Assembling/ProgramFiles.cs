using KarmaJit.Guests;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>One file of a program.</summary>
/// <param name="File">Its lines.</param>
/// <param name="Index">Its place in <see cref="ProgramFiles.Sources"/>.</param>
/// <param name="HeadLines">
/// How many lines come before its first label, instruction or constant: there it may include others.
/// </param>
internal sealed record ProgramFile(SourceFile File, int Index, int HeadLines);

/// <summary>Gathers a source and all that it includes.</summary>
internal sealed class ProgramFiles
{
    private readonly string _mainPath;
    private readonly LoadOptions _options;
    private IncludeFinder? _finder;
    private long _bytes;
    private long _lines;

    public ProgramFiles(string path, byte[] content, LoadOptions options)
    {
        _mainPath = path;
        _options = options;
        Add(path, Path.GetFileName(path), content, depth: 0);
    }

    public DiagnosticBag Diagnostics { get; } = new();

    /// <summary>The files as they are assembled: each once, after those that it includes.</summary>
    public List<ProgramFile> InOrder { get; } = [];

    /// <summary>The files as they were found, the main one first.</summary>
    public List<SourceFile> Sources { get; } = [];

    /// <summary>The paths of <see cref="Sources"/> from the main file's folder.</summary>
    public List<string> Names { get; } = [];

    /// <summary>Whether every include was read. If not, nobody can tell which labels are missing.</summary>
    public bool IsComplete { get; private set; } = true;

    private void Add(string path, string name, byte[] content, int depth)
    {
        SourceFile file = SourceDecoder.Decode(path, content);
        if ((_bytes += content.Length) > SourceLimits.MaxBytes || (_lines += file.Lines.Length) > SourceLimits.MaxLines)
        {
            throw new DiagnosticException([
                new Diagnostic(
                    path,
                    $"the program's files together pass the limit of {SourceLimits.MaxBytes >> 20} MiB or "
                        + $"{SourceLimits.MaxLines} lines")]);
        }

        int index = Sources.Count;
        Sources.Add(file);
        Names.Add(name);
        int head = 0;
        for (; head < file.Lines.Length; head++)
        {
            var statement = new Statement(file.Line(head + 1), Semicolons.Undecided);
            if (!statement.Label.IsEmpty || !(statement.Keyword.IsEmpty || IsDirective(statement)))
            {
                break;
            }

            if (statement.Is(Syntax.Include))
            {
                Include(statement.Operands, name, depth + 1);
            }
        }

        InOrder.Add(new ProgramFile(file, index, head));
    }

    private static bool IsDirective(in Statement statement) =>
        statement.Is(Syntax.Include) || statement.Is(Syntax.End) || statement.Is(Syntax.Dialect)
        || statement.Is(Syntax.HostCall) || statement.Is(Syntax.Stack) || statement.Is(Syntax.Entry);

    private void Include(Token target, string includer, int depth)
    {
        _finder ??= new IncludeFinder(_mainPath, _options);
        if (_finder.Find(target, includer, Diagnostics) is not { } name)
        {
            IsComplete = false;
        }
        else if (_finder.IsNew(name))
        {
            if (depth > SourceLimits.MaxIncludeDepth)
            {
                throw new DiagnosticException([DiagnosticBag.At(
                    target, $"includes nest deeper than the limit of {SourceLimits.MaxIncludeDepth} files")]);
            }

            Add(Path.Combine(Path.GetDirectoryName(_mainPath) ?? "", name), name, _finder.Read(name, target), depth);
        }
    }
}
