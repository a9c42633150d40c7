using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace KarmaJit.Tests.Support;

/// <summary>A Unix terminal that a test types at and reads from.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int ReadWrite = 2;

    private readonly string _path;
    private readonly FileStream _master;

    // Reading the master fails while nobody has the other side open.
    private readonly SafeFileHandle _slave;

    public PseudoTerminal()
    {
        int master = posix_openpt(ReadWrite);
        Assert.True(
            master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0, "No pseudo-terminal could be opened.");
        _path = Marshal.PtrToStringUTF8(ptsname(master));
        _master = new FileStream(new SafeFileHandle(master, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);
        int noControllingTerminal = OperatingSystem.IsLinux() ? 0x100 : 0x20000;
        _slave = new SafeFileHandle(
            open(Encoding.UTF8.GetBytes(_path + "\0"), ReadWrite | noControllingTerminal), ownsHandle: true);
    }

    /// <summary>All its settings, as <c>stty</c> saves them.</summary>
    public string Modes => ChildProcess.Start("sh", "-c", "stty -g < \"$0\"", _path).Finish().Output;

    /// <summary>Starts a command with this terminal as its input and output.</summary>
    public ChildProcess Start(string[] command) =>
        ChildProcess.Start("sh", ["-c", "exec \"$@\" <> \"$0\" >&0", _path, .. command]);

    public void Type(string keys) => _master.Write(Encoding.UTF8.GetBytes(keys));

    /// <summary>Waits until the screen has been sent a text, and returns all that came up to there.</summary>
    public string Await(string text) => ChildProcess.Await(_master.ReadByte, text);

    public void Dispose()
    {
        _slave.Dispose();
        _master.Dispose();
    }

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int grantpt(int descriptor);

    [DllImport("libc")]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern nint ptsname(int descriptor);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);
}
