using System.Runtime.InteropServices;
using System.Text;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Sources;

/// <summary>
/// Reads a file through the C library. The first <see cref="FileStream"/> of a process costs more than assembling a
/// small program.
/// </summary>
internal static unsafe class UnixFile
{
    private const int ReadOnly = 0;

    /// <returns>Null on Windows and where the file does not open, which the framework explains better.</returns>
    public static byte[]? TryRead(string path)
    {
        if (OperatingSystem.IsWindows() || path.Contains('\0', StringComparison.Ordinal))
        {
            return null;
        }

        int descriptor;
        fixed (byte* name = Encoding.UTF8.GetBytes(path + "\0"))
        {
            descriptor = open(name, ReadOnly);
        }

        if (descriptor < 0)
        {
            return null;
        }

        try
        {
            return InputFile.Read(new StandardStream(descriptor), path);
        }
        finally
        {
            _ = close(descriptor);
        }
    }

    [DllImport("libc")]
    private static extern int open(byte* path, int flags);

    [DllImport("libc")]
    private static extern int close(int descriptor);
}
