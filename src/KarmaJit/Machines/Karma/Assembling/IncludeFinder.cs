using KarmaJit.Guests;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>
/// Finds the files that <c>include</c> names. A file's name is its path from the main file's folder, with forward
/// slashes.
/// </summary>
internal sealed class IncludeFinder
{
    // What Linux allows; following the links of a longer path takes long.
    private const int MaxPathLength = 4096;

    private readonly string _mainFolder;
    private readonly string[] _searched;
    private readonly string[]? _allowed;
    private readonly Func<string, byte[]?>? _unsaved;
    private readonly bool _isPortable;
    private readonly HashSet<string> _seen = new(StringComparer.FromComparison(RealPath.Comparison));

    public IncludeFinder(string mainPath, LoadOptions options)
    {
        string main = Path.Combine(Environment.CurrentDirectory, mainPath.Length == 0 ? "-" : mainPath);
        _mainFolder = Path.GetDirectoryName(Path.GetFullPath(main)) ?? main;
        _searched = Array.ConvertAll(
            options.IncludeFolders, folder => Path.GetFullPath(folder, Environment.CurrentDirectory));
        _allowed = options.ConfineIncludes
            ? Array.ConvertAll(options.HasFolder ? [_mainFolder, .. _searched] : _searched, Real)
            : null;
        _unsaved = options.Unsaved;
        _isPortable = options.IsPortable;
        _seen.Add(Real(main));
    }

    /// <summary>The name of the file that an include means, or null after an error.</summary>
    public string? Find(Token target, string includer, DiagnosticBag diagnostics)
    {
        string path = target.Text.Replace('\\', '/');
        if (path is "" or ['/', ..] or [_, ':', '/', ..] or { Length: > MaxPathLength } || path.Contains('\0')
            || Path.IsPathRooted(path))
        {
            const string Message = "'include' takes a path relative to this file";
            diagnostics.Add(DiagnosticBag.At(target, Message, "name other folders with -I"));
            return null;
        }

        string beside = Path.GetDirectoryName(FullPath(includer))!;
        foreach (string folder in (string[])[beside, .. _searched])
        {
            // What lies outside is not even looked at, so that messages cannot tell which files exist there.
            string candidate = Path.GetFullPath(path, folder);
            if (IsAllowed(candidate) && (File.Exists(Real(candidate)) || _unsaved?.Invoke(Real(candidate)) is not null))
            {
                if (_isPortable && folder != beside)
                {
                    const string Help = "write its path from this file";
                    Portability.Refuse(target, "an include from a folder named with -I", Help, diagnostics);
                }

                return Path.GetRelativePath(_mainFolder, candidate).Replace(Path.DirectorySeparatorChar, '/');
            }
        }

        string nearest = Path.GetFullPath(path, beside);
        if (!IsAllowed(nearest))
        {
            const string Help = "here an include may reach only that folder and those named with -I";
            diagnostics.Add(DiagnosticBag.At(target, $"{target.Quoted} is outside the program's folder", Help));
        }
        else
        {
            string? help = Characters.ExplainLookAlike(path, mayBeRussian: true)
                ?? (path[0] is '"' or '\'' or '<' ? "write the path without quotes" : null)
                ?? (IsAllowed(Path.GetDirectoryName(nearest) ?? nearest) ? InputFile.SuggestNeighbour(nearest) : null)
                ?? "it is looked for beside this file, and in the folders named with -I";
            string cause = Directory.Exists(nearest) ? "it is a folder" : "there is no such file";
            diagnostics.Add(DiagnosticBag.At(target, $"cannot include {target.Quoted}: {cause}", help));
        }

        return null;
    }

    /// <summary>Whether this is the first time that a file is asked about, under any name.</summary>
    public bool IsNew(string name) => _seen.Add(Real(FullPath(name)));

    public byte[] Read(string name, Token target)
    {
        string path = Real(FullPath(name));
        try
        {
            // A named pipe has no length, and opening one would hold up an unattended run for ever.
            return _unsaved?.Invoke(path)
                ?? (_allowed is not null && new FileInfo(path).Length == 0 ? [] : InputFile.Read(path));
        }
        catch (Exception e) when (e is DiagnosticException or IOException)
        {
            throw new DiagnosticException([DiagnosticBag.At(target, $"cannot include {target.Quoted}: {e.Message}")]);
        }
    }

    /// <summary>
    /// Where a path leads; the empty path, which is no file and in no folder, if its links form a loop.
    /// </summary>
    private static string Real(string path)
    {
        try
        {
            return RealPath.Of(path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    private string FullPath(string name) => Path.GetFullPath(name, _mainFolder);

    private bool IsAllowed(string path) => _allowed is null
        || Array.Exists(_allowed, folder => folder.Length > 0 && RealPath.IsWithin(Real(path), folder));
}
