using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>
/// What differs between platforms in finding a terminal behind a run's streams, and in leaving it as it was.
/// </summary>
internal static class Terminal
{
    public static bool IsInput(GuestConsole console) => console.IsStandard && !Console.IsInputRedirected;

    /// <summary>Whether the output is a terminal, which from now on obeys escape sequences.</summary>
    public static bool TryPrepareOutput(GuestConsole console) =>
        console.IsStandard && !Console.IsOutputRedirected
        && (!OperatingSystem.IsWindows() || WindowsConsole.TryEnableSequences(1));

    /// <summary>
    /// On Unix, <see cref="Console"/> puts the cursor keys and the keypad into application mode and leaves them there.
    /// If the output is redirected, it reaches the terminal through the input.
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
}
