using KarmaJit.Runtime.IO;

namespace KarmaJit.Sources;

/// <summary>Output files that belong together: none is replaced until all have been written out.</summary>
internal sealed class OutputSet(GuestConsole console, string[] inputs) : IDisposable
{
    private readonly List<OutputFile> _files = [];
    private readonly List<string> _taken = [.. inputs];

    public bool TakesStandardOutput => _files.Exists(file => file.IsStandardOutput);

    public OutputFile Add(string path, bool isExecutable = false)
    {
        _files.Add(new OutputFile(path, console, _taken) { IsExecutable = isExecutable });
        _taken.Add(path);
        return _files[^1];
    }

    /// <summary>Writes a content to each file, in the order in which they were added.</summary>
    public void Write(IEnumerable<byte[]> contents)
    {
        foreach ((OutputFile file, byte[] content) in _files.Zip(contents))
        {
            file.Stage(content);
        }

        _files.ForEach(file => file.Commit());
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());
}
