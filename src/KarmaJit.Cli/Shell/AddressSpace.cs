using System.Globalization;
using System.Runtime.InteropServices;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Cli.Shell;

/// <summary>
/// Living under <c>ulimit -v</c>, which Linux alone enforces. .NET reserves seven tenths of the limit as it starts, and
/// the C library 64 MB for each thread, so address space runs out long before memory does.
/// </summary>
internal static unsafe class AddressSpace
{
    /// <summary>What to do when it has run out.</summary>
    public const string Help = "under 'ulimit -v', allow 4194304 or more, or set MALLOC_ARENA_MAX=1";

    private const long Megabyte = 1 << 20;

    // The assemblies that are still to be loaded, and the runtime's own threads.
    private const long SharedBytes = 16 * Megabyte;

    // A thread, a machine while it is being placed, and a thread that compiles for it.
    private const long JobBytes = 36 * Megabyte;

    /// <summary>Under a limit, has the threads that are yet to start share the C library's reservations.</summary>
    public static void Economize()
    {
        const int MaxArenas = -8;
        try
        {
            if (Limit() >= 0)
            {
                _ = mallopt(MaxArenas, 1);
            }
        }
        catch (EntryPointNotFoundException)
        {
            // Only glibc makes them.
        }
    }

    /// <exception cref="DiagnosticException">There is no room to run a machine.</exception>
    public static void Require() => JobsThatFit(1);

    /// <summary>How many of so many machines can run at once.</summary>
    /// <exception cref="DiagnosticException">Not even one can.</exception>
    public static int JobsThatFit(int wanted)
    {
        long limit = Limit();
        if (limit < 0)
        {
            return wanted;
        }

        string pages = File.ReadAllText("/proc/self/statm").Split(' ')[0];
        long left = limit - (long.Parse(pages, CultureInfo.InvariantCulture) * Environment.SystemPageSize);
        if (left < SharedBytes + JobBytes)
        {
            string message = $"the limit on address space leaves {left / Megabyte} MB after the start of .NET, "
                + $"and a run needs {(SharedBytes + JobBytes) / Megabyte} MB";
            throw new DiagnosticException(ExitStatus.Unavailable, DiagnosticException.Command, message, Help);
        }

        return (int)Math.Min(wanted, (left - SharedBytes) / JobBytes);
    }

    // Negative if there is none.
    private static long Limit()
    {
        const int AddressSpaceLimit = 9;
        long* softAndHard = stackalloc long[2];
        return OperatingSystem.IsLinux() && getrlimit(AddressSpaceLimit, softAndHard) == 0 ? softAndHard[0] : -1;
    }

    [DllImport("libc")]
    private static extern int getrlimit(int resource, long* limits);

    [DllImport("libc")]
    private static extern int mallopt(int parameter, int value);
}
