using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;

namespace KarmaJit.Tools.Grading.Roster;

/// <summary>
/// Reaches the names that .NET cannot. A name on Linux is any bytes, and an archive made on Windows leaves some that
/// are not UTF-8. .NET turns those into U+FFFD, and then finds no such file.
/// </summary>
internal static unsafe class ByteNames
{
    // Where the name starts in a struct dirent, on every 64-bit Linux.
    private const int NameOffset = 19;

    /// <summary>Whether .NET may have lost some bytes of a name.</summary>
    public static bool IsDamaged(string name) =>
        OperatingSystem.IsLinux() && name.Contains('\ufffd', StringComparison.Ordinal);

    /// <summary>A path as text. Each name in it that is not UTF-8 is read as Windows-1251, as a source is.</summary>
    public static string Decode(ReadOnlySpan<byte> path)
    {
        var names = new List<string>();
        foreach (Range name in path.Split((byte)'/'))
        {
            Encoding encoding =
                Utf8.IsValid(path[name]) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
            names.Add(encoding.GetString(path[name]));
        }

        return string.Join('/', names);
    }

    /// <summary>The process's damaged arguments, each with the bytes that it was given as.</summary>
    public static List<(string Text, byte[] Bytes)> DamagedArguments()
    {
        const string CommandLine = "/proc/self/cmdline";
        string[] texts = Environment.GetCommandLineArgs()[1..];
        if (!Array.Exists(texts, IsDamaged) || !File.Exists(CommandLine))
        {
            return [];
        }

        // Each argument ends in a zero, and the host's own come first.
        byte[][] given = Array.ConvertAll(
            File.ReadAllText(CommandLine, Encoding.Latin1).Split('\0')[..^1], Encoding.Latin1.GetBytes);
        return [.. texts.Zip(given.TakeLast(texts.Length)).Where(argument => IsDamaged(argument.First))];
    }

    /// <returns>The names in a folder, or null if it is none or does not open.</returns>
    public static List<byte[]>? List(byte[] path)
    {
        nint folder;
        fixed (byte* name = (byte[])[.. path, 0])
        {
            folder = opendir(name);
        }

        if (folder == 0)
        {
            return null;
        }

        var names = new List<byte[]>();
        for (byte* entry = readdir(folder); entry != null; entry = readdir(folder))
        {
            ReadOnlySpan<byte> name = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry + NameOffset);
            if (!name.SequenceEqual("."u8) && !name.SequenceEqual(".."u8))
            {
                names.Add(name.ToArray());
            }
        }

        _ = closedir(folder);
        return names;
    }

    public static bool Exists(byte[] path)
    {
        fixed (byte* name = (byte[])[.. path, 0])
        {
            return access(name, 0) == 0;
        }
    }

    public static bool IsLink(byte[] path)
    {
        byte target;
        fixed (byte* name = (byte[])[.. path, 0])
        {
            return readlink(name, &target, 1) >= 0;
        }
    }

    [DllImport("libc")]
    private static extern nint opendir(byte* path);

    [DllImport("libc")]
    private static extern byte* readdir(nint folder);

    [DllImport("libc")]
    private static extern int closedir(nint folder);

    [DllImport("libc")]
    private static extern int access(byte* path, int mode);

    [DllImport("libc")]
    private static extern nint readlink(byte* path, byte* target, nint size);
}
