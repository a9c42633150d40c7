using KarmaJit.Guests;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>One file of a program.</summary>
/// <param name="File">Its lines.</param>
/// <param name="Index">Its place in <see cref="ProgramFiles.Sources"/>.</param>
/// <param name="HeadLines">
/// How many lines come before its first label, instruction or constant: there it may include others.
/// </param>
/// <param name="Root">The path in the main file's <c>include</c> that led to it; empty for the main file.</param>
internal sealed record ProgramFile(SourceFile File, int Index, int HeadLines, Token Root);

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

        // The files whose heads are being read. Recursion would let a source overflow a small thread's stack.
        List<ProgramFile> open = [Open(path, Path.GetFileName(path), content, root: default)];
        while (open is [.., var file])
        {
            int line = file.HeadLines + 1;
            bool hasEnded = line > file.File.Lines.Length;
            Statement statement = hasEnded ? default : new Statement(file.File.Line(line), Semicolons.Undecided);
            if (hasEnded || !IsOfHead(statement))
            {
                InOrder.Add(file);
                open.RemoveAt(open.Count - 1);
                continue;
            }

            open[^1] = file with { HeadLines = line };
            if (statement.Is(Syntax.Include) && Include(statement.Operands, file, open.Count) is { } included)
            {
                open.Add(included);
            }
        }
    }

    public DiagnosticBag Diagnostics { get; } = new();

    /// <summary>The files as they are assembled: each once, after those that it includes.</summary>
    public List<ProgramFile> InOrder { get; } = [];

    /// <summary>The files as they were found, the main one first.</summary>
    public List<SourceFile> Sources { get; } = [];

    /// <summary>The paths of <see cref="Sources"/> from the main file's folder.</summary>
    public List<string> Names { get; } = [];

    /// <summary>Whether the program must keep to what the original assembler takes.</summary>
    public bool IsPortable => _options.IsPortable;

    /// <summary>Whether every include was read. If not, nobody can tell which labels are missing.</summary>
    public bool IsComplete { get; private set; } = true;

    private static bool IsOfHead(in Statement statement) => statement.Labels.IsEmpty
        && statement.Keyword.Text.ToLowerInvariant() is "" or Syntax.Include or Syntax.End or Syntax.Dialect
            or Syntax.HostCall or Syntax.Stack or Syntax.Entry or Syntax.Equate or Syntax.File or Syntax.Location;

    private ProgramFile Open(string path, string name, byte[] content, Token root)
    {
        SourceFile file = SourceDecoder.Decode(path, content);
        if (_options.IsPortable)
        {
            Portability.CheckEncoding(path, content, Diagnostics);
        }

        if ((_bytes += content.Length) > SourceLimits.MaxBytes || (_lines += file.Lines.Length) > SourceLimits.MaxLines)
        {
            throw new DiagnosticException([
                new Diagnostic(
                    path,
                    $"the program's files together pass the limit of {SourceLimits.MaxBytes >> 20} MiB or "
                        + $"{SourceLimits.MaxLines} lines")]);
        }

        Sources.Add(file);
        Names.Add(name);
        return new ProgramFile(file, Sources.Count - 1, HeadLines: 0, root);
    }

    /// <returns>Null if the file cannot be found, or has been included before.</returns>
    private ProgramFile? Include(Token target, ProgramFile includer, int depth)
    {
        _finder ??= new IncludeFinder(_mainPath, _options);
        if (_finder.Find(target, Names[includer.Index], Diagnostics) is not { } name)
        {
            IsComplete = false;
            return null;
        }

        if (!_finder.IsNew(name))
        {
            return null;
        }

        if (depth > SourceLimits.MaxIncludeDepth)
        {
            throw new DiagnosticException([DiagnosticBag.At(
                target, $"includes nest deeper than the limit of {SourceLimits.MaxIncludeDepth} files")]);
        }

        string path = Path.Combine(Path.GetDirectoryName(_mainPath) ?? "", name);
        return Open(path, name, _finder.Read(name, target), depth == 1 ? target : includer.Root);
    }
}
