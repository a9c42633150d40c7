using System.Globalization;
using System.Runtime.InteropServices;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Cli.Shell;

/// <summary>
/// Living under <c>ulimit -v</c>, which Linux alone enforces. .NET reserves seven tenths of the limit as it starts, and
/// the C library 64 MB for each thread, so address space runs out long before memory does.
/// </summary>
internal static class AddressSpace
{
    /// <summary>What to do when it has run out.</summary>
    public const string Help =
        "under 'ulimit -v', allow 4194304 or more, or set MALLOC_ARENA_MAX=1; 'ulimit -d' limits memory more exactly";

    private const long Megabyte = 1 << 20;

    // The assemblies that are still to be loaded, and the runtime's own threads.
    private const long SharedBytes = 16 * Megabyte;

    // A thread, a machine while it is being placed, and a thread that compiles for it.
    private const long JobBytes = 36 * Megabyte;

    /// <summary>How many of so many machines can run at once.</summary>
    /// <exception cref="DiagnosticException">Not even one can.</exception>
    public static int JobsThatFit(int wanted)
    {
        const int AddressSpaceLimit = 9;
        if (!OperatingSystem.IsLinux() || getrlimit(AddressSpaceLimit, out Limits limits) != 0
            || limits.Soft > long.MaxValue)
        {
            return wanted;
        }

        ShareArenas();
        string pages = File.ReadAllText("/proc/self/statm").Split(' ')[0];
        long left = (long)limits.Soft - (long.Parse(pages, CultureInfo.InvariantCulture) * Environment.SystemPageSize);
        if (left < SharedBytes + JobBytes)
        {
            string message = $"the limit on address space leaves {left / Megabyte} MB after the start of .NET, "
                + $"and a run needs {(SharedBytes + JobBytes) / Megabyte} MB";
            throw new DiagnosticException(ExitStatus.Unavailable, DiagnosticException.Command, message, Help);
        }

        return (int)Math.Min(wanted, (left - SharedBytes) / JobBytes);
    }

    private static void ShareArenas()
    {
        const int MaxArenas = -8;
        try
        {
            _ = mallopt(MaxArenas, 1);
        }
        catch (EntryPointNotFoundException)
        {
            // Only glibc has them.
        }
    }

    [DllImport("libc")]
    private static extern int getrlimit(int resource, out Limits limits);

    [DllImport("libc")]
    private static extern int mallopt(int parameter, int value);

    private readonly record struct Limits(ulong Soft, ulong Hard);
}
