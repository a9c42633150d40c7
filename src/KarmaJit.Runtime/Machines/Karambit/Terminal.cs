using System.Runtime.InteropServices;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>What differs between platforms in finding a terminal behind a run's streams, and in leaving it as it was.</summary>
internal static class Terminal
{
    public static bool IsInput(GuestConsole console) => console.IsStandard && !Console.IsInputRedirected;

    /// <summary>Whether the output is a terminal, which from now on obeys escape sequences.</summary>
    public static bool TryPrepareOutput(GuestConsole console) =>
        console.IsStandard && !Console.IsOutputRedirected && (!OperatingSystem.IsWindows() || TryEnableSequences());

    /// <summary>
    /// On Unix, <see cref="Console"/> puts the cursor keys and the keypad into application mode and leaves them there. If
    /// the output is redirected, it reaches the terminal through the input.
    /// </summary>
    public static void ResetKeypad()
    {
        try
        {
            if (!OperatingSystem.IsWindows())
            {
                StandardStream.Open(Console.IsOutputRedirected ? 0 : 1).Write("\e[?1l\e>"u8);
            }
        }
        catch (IOException)
        {
            // The terminal is gone, and its modes with it.
        }
    }

    private static unsafe bool TryEnableSequences()
    {
        const int OutputHandle = -11;
        const uint VirtualTerminalProcessing = 4;
        nint handle = GetStdHandle(OutputHandle);
        uint mode;
        return GetConsoleMode(handle, &mode) != 0 && SetConsoleMode(handle, mode | VirtualTerminalProcessing) != 0;
    }

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [DllImport("kernel32")]
    private static extern unsafe int GetConsoleMode(nint handle, uint* mode);

    [DllImport("kernel32")]
    private static extern int SetConsoleMode(nint handle, uint mode);
}
