using System.Runtime.InteropServices;
using System.Text;
using KarmaJit.Runtime;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Sources;

/// <summary>
/// Reads a file through the C library. The first <see cref="FileStream"/> of a process costs more than assembling a
/// small program.
/// </summary>
internal static unsafe class UnixFile
{
    private const int ReadOnly = 0;
    private const int FromCurrent = 1;

    private static int NonBlocking => OperatingSystem.IsLinux() ? 0x800 : 4;

    /// <returns>Null on Windows and where the file does not open, which the framework explains better.</returns>
    public static byte[]? TryRead(string path) => TryRead(Encoding.UTF8.GetBytes(path + "\0"), path, ReadOnly);

    /// <summary>The same, but a named pipe that has no writer is refused, and not waited for.</summary>
    /// <param name="name">The path as the system knows it.</param>
    /// <param name="path">The path as messages show it.</param>
    public static byte[]? TryReadUnattended(byte[] name, string path) =>
        TryRead([.. name, 0], path, ReadOnly | NonBlocking);

    private static byte[]? TryRead(byte[] terminatedName, string path, int flags)
    {
        if (OperatingSystem.IsWindows() || path.Contains('\0', StringComparison.Ordinal))
        {
            return null;
        }

        int descriptor;
        fixed (byte* name = terminatedName)
        {
            descriptor = open(name, flags);
        }

        if (descriptor < 0)
        {
            return null;
        }

        try
        {
            byte[] content = InputFile.Read(new StandardStream(descriptor), path);
            if (flags != ReadOnly && content.Length == 0 && lseek(descriptor, 0, FromCurrent) < 0)
            {
                throw new DiagnosticException(
                    ExitStatus.CannotRead, path, "cannot read the file: it is a pipe, and nothing writes to it");
            }

            return content;
        }
        finally
        {
            _ = close(descriptor);
        }
    }

    [DllImport("libc")]
    private static extern nint lseek(int descriptor, nint offset, int origin);

    [DllImport("libc")]
    private static extern int open(byte* path, int flags);

    [DllImport("libc")]
    private static extern int close(int descriptor);
}
