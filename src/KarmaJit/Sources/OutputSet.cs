using KarmaJit.Runtime.IO;

namespace KarmaJit.Sources;

/// <summary>Output files that belong together: all of them are replaced, or none.</summary>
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

        // What a device has taken cannot be taken back, so devices have their chance to fail first.
        _files.FindAll(file => !file.IsOrdinary).ForEach(file => file.Commit());
        List<OutputFile> ordinary = _files.FindAll(file => file.IsOrdinary);
        int done = 0;
        try
        {
            for (; done < ordinary.Count; done++)
            {
                ordinary[done].Commit(keepsOld: done < ordinary.Count - 1);
            }
        }
        catch (DiagnosticException)
        {
            ordinary[..done].ForEach(file => file.Undo());
            throw;
        }
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());
}
