using KarmaJit.Runtime;

namespace KarmaJit.Sources;

/// <summary>Reads a whole file, and refuses one that is too large or never ends.</summary>
internal static class InputFile
{
    private const int FirstBuffer = 4096;

    /// <exception cref="DiagnosticException">
    /// The file cannot be read, or is larger than <see cref="SourceLimits.MaxBytes"/>.
    /// </exception>
    public static byte[] Read(string path) => UnixFile.TryRead(path) ?? ReadThroughFramework(path);

    /// <summary>
    /// Reads a file that nobody asked for by name, unless it is unreadable or empty. A named pipe or a device has
    /// no length either, and reading one might never end.
    /// </summary>
    public static byte[]? ReadIfOrdinary(string path)
    {
        try
        {
            return File.Exists(path) && new FileInfo(RealPath.Of(path)).Length > 0 ? Read(path) : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or DiagnosticException)
        {
            return null;
        }
    }

    private static byte[] ReadThroughFramework(string path)
    {
        try
        {
            using var stream = new FileStream(
                path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return Read(stream, path);
        }
        catch (Exception e) when (e
            is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw CannotRead(path, e);
        }
    }

    /// <summary>Reads a stream, such as standard input, to its end. Messages call it <paramref name="path"/>.</summary>
    public static byte[] Read(Stream stream, string path)
    {
        // Pipes and devices have no length, or a false one, so the length is only a first guess.
        long expected = stream.CanSeek ? stream.Length - stream.Position : 0;
        byte[] buffer = expected <= SourceLimits.MaxBytes
            ? new byte[Math.Max(expected + 1, FirstBuffer)]
            : throw TooLarge(path);
        int length = 0;
        try
        {
            while (stream.Read(buffer, length, buffer.Length - length) is > 0 and int count)
            {
                length += count;
                if (length == buffer.Length)
                {
                    Array.Resize(
                        ref buffer,
                        length <= SourceLimits.MaxBytes
                            ? Math.Min(length * 8, SourceLimits.MaxBytes + 1)
                            : throw TooLarge(path));
                }
            }
        }
        catch (IOException e)
        {
            throw CannotRead(path, e);
        }

        return buffer.AsSpan(0, length).ToArray();
    }

    private static DiagnosticException TooLarge(string path) =>
        new([new Diagnostic(
            path, $"the file is larger than the limit of {SourceLimits.MaxBytes >> 20} MiB, or never ends")]);

    private static DiagnosticException CannotRead(string path, Exception cause)
    {
        string reason = cause switch
        {
            _ when Directory.Exists(path) => "it is a folder",
            FileNotFoundException or DirectoryNotFoundException => "there is no such file",
            UnauthorizedAccessException => "permission denied",
            ArgumentException or PathTooLongException => "that is not a valid file name",
            _ => cause.Message,
        };
        string? help = cause is FileNotFoundException ? SuggestNeighbour(path) : null;
        return new DiagnosticException(
            [new Diagnostic(path, "cannot read the file: " + reason) { Help = help }], ExitStatus.CannotRead);
    }

    /// <summary>
    /// Suggests a file of the same folder whose name is close to a missing one's, or is that name with an extension.
    /// </summary>
    public static string? SuggestNeighbour(string path)
    {
        try
        {
            string name = Path.GetFileName(path);
            string[] names = Array.ConvertAll(
                Directory.GetFiles(Path.GetDirectoryName(Path.GetFullPath(path)) ?? "."),
                file => Path.GetFileName(file));
            Array.Sort(names, StringComparer.Ordinal);
            return (Array.Find(names, other => Path.GetFileNameWithoutExtension(other) == name)
                ?? Spelling.Nearest(name, names))
                is { } nearest
                && nearest != name
                ? $"did you mean '{nearest}'?"
                : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
