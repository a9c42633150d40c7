using System.Text;
using System.Text.Unicode;
using KarmaJit.Runtime;
using KarmaJit.Sources;
using static System.IO.Path;

namespace KarmaJit.Tools.Grading.Roster;

/// <summary>A file or a folder, whatever the encoding of its name.</summary>
/// <param name="path">The path as people read it.</param>
internal sealed class DiskEntry(string path)
{
    // The path as the system knows it, where that is not the UTF-8 of the text.
    private readonly byte[]? _bytes;

    public DiskEntry(byte[] path)
        : this(ByteNames.Decode(path)) => _bytes = Utf8.IsValid(path) ? null : path;

    public string Path { get; } = path;

    public string Name => GetFileName(TrimEndingDirectorySeparator(Path));

    /// <summary>Whether <see cref="Path"/> leads to it.</summary>
    public bool IsUnicode => _bytes is null;

    public bool Exists => _bytes is null ? System.IO.Path.Exists(Path) : ByteNames.Exists(_bytes);

    public bool IsFolder => _bytes is null ? Directory.Exists(Path) : ByteNames.Exists([.. _bytes, (byte)'/']);

    public bool IsLink => _bytes is null ? new FileInfo(Path).LinkTarget is not null : ByteNames.IsLink(_bytes);

    /// <summary>A name that systems and archivers add, and that nobody hands in.</summary>
    public bool IsHidden => Name is ['.', ..] or "__MACOSX";

    /// <summary>The folder that the path names it in. The empty path is the current folder.</summary>
    public DiskEntry Parent
    {
        get
        {
            if (_bytes is null)
            {
                return new(GetDirectoryName(TrimEndingDirectorySeparator(Path)) ?? Path);
            }

            int slash = _bytes.AsSpan().TrimEnd((byte)'/').LastIndexOf((byte)'/');
            return new(_bytes[..(slash + 1)]);
        }
    }

    private byte[] Bytes => _bytes ?? Encoding.UTF8.GetBytes(Path);

    public DiskEntry Child(string name) => _bytes is null ? new(Join(Path, name)) : Child(Encoding.UTF8.GetBytes(name));

    /// <summary>What a folder holds, in the order of the names.</summary>
    /// <exception cref="DiagnosticException">It cannot be listed.</exception>
    public DiskEntry[] List()
    {
        string folder = Path.Length == 0 ? "." : Path;
        try
        {
            IEnumerable<DiskEntry> children = OperatingSystem.IsLinux()
                && ByteNames.List(_bytes ?? Encoding.UTF8.GetBytes(folder)) is { } names
                ? names.Select(Child)
                : Directory.GetFileSystemEntries(folder).Select(entry => Child(GetFileName(entry)));
            return [.. children.OrderBy(child => child.Path, StringComparer.Ordinal)];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DiagnosticException(ExitStatus.CannotRead, folder, "cannot read the folder: " + failure.Message);
        }
    }

    /// <summary>Reads a file, and waits for no named pipe to find a writer.</summary>
    /// <exception cref="DiagnosticException">It cannot be read.</exception>
    public byte[] Read() => UnixFile.TryReadUnattended(Bytes, Path) ?? InputFile.Read(Path);

    private DiskEntry Child(byte[] name) =>
        new(Path is "" or [.., '/'] ? [.. Bytes, .. name] : (byte[])[.. Bytes, (byte)'/', .. name]);
}
