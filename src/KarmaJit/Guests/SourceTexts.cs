using KarmaJit.Sources;

namespace KarmaJit.Guests;

/// <summary>
/// The files that a program's map names. Those that the assembler did not read are read when they are first asked
/// for, and one that is missing has no lines.
/// </summary>
internal sealed class SourceTexts(LoadedProgram program)
{
    private readonly Dictionary<int, string[]> _read = [];

    public string PathOf(int file)
    {
        if (file < program.Sources.Length)
        {
            return program.Sources[file].Path;
        }

        // A compiler often names its source from the folder that it ran in, and not from that of its output.
        string name = program.Map!.Files[file];
        string beside = Path.Combine(program.Folder, name);
        return File.Exists(beside) || !File.Exists(name) ? beside : name;
    }

    public string[] LinesOf(int file)
    {
        if (file < program.Sources.Length)
        {
            return program.Sources[file].Lines;
        }

        return _read.TryGetValue(file, out string[]? lines) ? lines : _read[file] = Read(PathOf(file));
    }

    /// <summary>The text of a line, counted from 1; null if the file is missing or shorter.</summary>
    public string? TextOf(int file, int line) => LinesOf(file).ElementAtOrDefault(line - 1);

    private static string[] Read(string path)
    {
        try
        {
            return InputFile.ReadIfOrdinary(path) is { } content ? SourceDecoder.Decode(path, content).Lines : [];
        }
        catch (DiagnosticException)
        {
            return [];
        }
    }
}
