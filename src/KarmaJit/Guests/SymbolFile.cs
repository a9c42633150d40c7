using System.Globalization;
using System.Text;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Guests;

/// <summary>
/// A source map in a file beside its image, which has no room for one. docs/compilers.md has the format. Later
/// releases may add kinds of row, which this one passes over.
/// </summary>
internal sealed class SymbolFile
{
    private const string Heading = "karma-symbols ";
    private const string Version = "1";
    private const string Remedy = "delete it, or assemble the image again with 'karma asm --symbols'";

    private readonly List<string> _files = [];
    private readonly List<SourceLabel> _labels = [];
    private readonly List<SourceLabel> _constants = [];
    private readonly List<SourceLine> _lines = [];
    private readonly List<SourceLine> _origins = [];
    private readonly List<Datum> _data = [];
    private readonly List<uint> _functions = [];
    private string _image = "";
    private string _folder = "";

    public static string PathFor(string image) => image + ".sym";

    /// <summary>The symbols that lie beside an image, or null if no file there is one of symbols.</summary>
    public static byte[]? Beside(string image) =>
        InputFile.ReadIfOrdinary(PathFor(image)) is { } content && content.AsSpan().StartsWith("karma-symbols "u8)
            ? content
            : null;

    /// <param name="image">The content of the image's file.</param>
    /// <param name="path">Where the symbols will be.</param>
    public static byte[] Write(LoadedProgram program, byte[] image, string path)
    {
        SourceMap map = program.Map!;
        string folder = Path.GetRelativePath(
            Path.GetDirectoryName(Path.GetFullPath(path))!, Path.GetFullPath(Path.Combine(program.Folder, ".")));
        IEnumerable<string> rows =
        [
            Heading + Version,
            $"image {HashOf(image)}",
            $"folder {OnOneLine(folder.Replace(Path.DirectorySeparatorChar, '/'))}",
            .. map.Files.Select(file => $"file {OnOneLine(file)}"),
            .. map.Labels.Select(label => $"label {label.Address:x} {label.Name}"),
            .. map.Constants.Select(constant => $"value {constant.Address:x} {constant.Name}"),
            .. map.Functions.Select(start => $"function {start:x}"),
            .. map.Data.Select(datum => $"data {datum.Address:x} {datum.Cells} {datum.Kind} {datum.Name}"),
            .. map.Lines.Select(line => $"line {line.Address:x} {line.File} {line.Line}"),
            .. (map.Origins ?? []).Select(line => $"origin {line.Address:x} {line.File} {line.Line}"),
        ];
        byte[] body = Encoding.UTF8.GetBytes(string.Join('\n', rows) + "\n");
        return [.. body, .. Encoding.UTF8.GetBytes($"end {HashOf(body)}\n")];
    }

    /// <summary>Gives the program in an image the symbols that were found beside it.</summary>
    /// <exception cref="DiagnosticException">They are damaged, or are those of another image.</exception>
    public static LoadedProgram Attach(LoadedProgram program, string imagePath, byte[] image, byte[] symbols)
    {
        string path = PathFor(imagePath);

        // Git and mail may change the ends of lines.
        string text = Encoding.UTF8.GetString(symbols).Replace("\r\n", "\n", StringComparison.Ordinal).TrimEnd();
        if (!text.StartsWith($"{Heading}{Version}\n", StringComparison.Ordinal))
        {
            throw Refusal(path, "these symbols are in the format of a later release");
        }

        var file = new SymbolFile();
        int end = text.LastIndexOf('\n') + 1;
        if (text[end..] != $"end {HashOf(Encoding.UTF8.GetBytes(text[..end]))}" || !file.TryRead(text[..end]))
        {
            throw Refusal(path, "these symbols are damaged");
        }

        if (file._image != HashOf(image))
        {
            throw Refusal(path, $"these are the symbols of another image than '{Path.GetFileName(imagePath)}'");
        }

        return program with
        {
            Folder = Path.Combine(Path.GetDirectoryName(path) ?? "", file._folder),
            Map = new SourceMap([.. file._files], [.. file._labels], [.. file._lines])
            {
                Origins = file._origins.Count > 0 ? [.. file._origins] : null,
                Data = [.. file._data],
                Constants = [.. file._constants],
                FindFunctions = file._functions.ToArray,
            },
        };
    }

    private static DiagnosticException Refusal(string path, string message) =>
        new(ExitStatus.BadProgram, path, message, Remedy);

    private static string OnOneLine(string path) => path.ReplaceLineEndings("?");

    // FNV-1a. It has only to notice accidents, and the framework's hashes need OpenSSL on Linux.
    private static string HashOf(byte[] bytes)
    {
        ulong hash = 0xcbf29ce484222325;
        foreach (byte b in bytes)
        {
            hash = (hash ^ b) * 0x100000001b3;
        }

        return $"{hash:x16}";
    }

    private static uint Address(string digits) =>
        uint.Parse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    private static int Count(string digits) => int.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);

    private static bool Ascends(IEnumerable<uint> addresses) => addresses.SequenceEqual(addresses.Order());

    private bool TryRead(string text)
    {
        try
        {
            foreach (string row in text.Split('\n'))
            {
                Read(row);
            }
        }
        catch (Exception e) when (e is FormatException or OverflowException or ArgumentException)
        {
            return false;
        }

        return _files.Count > 0 && _labels.DistinctBy(label => label.Name).Count() == _labels.Count
            && _lines.Concat(_origins).All(line => line.File < _files.Count) && _lines.TrueForAll(line => line.Line > 0)
            && Ascends(_labels.Select(label => label.Address)) && Ascends(_data.Select(datum => datum.Address))
            && Ascends(_lines.Select(line => line.Address)) && Ascends(_origins.Select(line => line.Address))
            && Ascends(_functions);
    }

    private void Read(string row)
    {
        switch (row.Split(' '))
        {
            case ["image", var hash]:
                _image = hash;
                break;
            case ["folder", _, ..]:
                _folder = Characters.Printable(row.AsSpan("folder ".Length));
                break;
            case ["file", _, ..]:
                _files.Add(Characters.Printable(row.AsSpan("file ".Length)));
                break;
            case ["label", var address, [_, ..] name]:
                _labels.Add(new SourceLabel(Characters.Printable(name), Address(address)));
                break;
            case ["value", var value, [_, ..] name]:
                _constants.Add(new SourceLabel(Characters.Printable(name), Address(value)));
                break;
            case ["function", var address]:
                _functions.Add(Address(address));
                break;
            case ["data", var address, var cells, var kind, [_, ..] name]:
                _data.Add(
                    new Datum(Characters.Printable(name), Address(address), Count(cells), Enum.Parse<DatumKind>(kind)));
                break;
            case ["line", var address, var file, var line]:
                _lines.Add(new SourceLine(Address(address), Count(file), Count(line)));
                break;
            case ["origin", var address, var file, var line]:
                _origins.Add(new SourceLine(Address(address), Count(file), Count(line)));
                break;
        }
    }
}
