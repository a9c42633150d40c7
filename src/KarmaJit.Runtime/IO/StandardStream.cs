using System.Runtime.InteropServices;

namespace KarmaJit.Runtime.IO;

/// <summary>
/// Standard input, output or error, unbuffered. <see cref="Console"/> costs 10 ms to start and hides a closed pipe, and
/// a <see cref="FileStream"/> keeps an offset of its own, which garbles a file shared with other writers.
/// </summary>
internal sealed unsafe class StandardStream(int descriptor) : SequentialStream(isInput: descriptor == 0)
{
    private const int Interrupted = 4;

    private bool _hasRead;

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    public static GuestConsole OpenConsole() => new(Open(0), Open(1), Open(2)) { IsStandard = true };

    public static Stream Open(int descriptor) =>
        OperatingSystem.IsWindows() ? WindowsConsole.Open(descriptor) : new StandardStream(descriptor);

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (descriptor == 0 && !_hasRead && WasClosedAtStart())
        {
            throw new UnreadableInputException("standard input is closed");
        }

        _hasRead = true;
        fixed (byte* bytes = buffer)
        {
            nint done;
            while ((done = read(descriptor, bytes + offset, count)) < 0)
            {
                if (Marshal.GetLastSystemError() is int error && !IsPassing(error))
                {
                    throw new UnreadableInputException(Marshal.GetPInvokeErrorMessage(error));
                }
            }

            return (int)done;
        }
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        fixed (byte* bytes = buffer)
        {
            while (count > 0)
            {
                int done = (int)write(descriptor, bytes + offset, count);
                if (done >= 0)
                {
                    offset += done;
                    count -= done;
                }
                else if (Marshal.GetLastSystemError() is int error && !IsPassing(error))
                {
                    throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
                }
            }
        }
    }

    /// <summary>Whether a call that gave an error is worth making again; if so, now is the time.</summary>
    private static bool IsPassing(int error)
    {
        if (error == WouldBlock)
        {
            Thread.Sleep(1);
        }

        return error == WouldBlock || error == Interrupted;
    }

    // The runtime takes a free descriptor 0 for a pipe of its own, on which a read waits for ever. It marks that
    // close-on-exec, which no descriptor that came through an exec can be.
    private static bool WasClosedAtStart()
    {
        const int GetFlags = 1;
        const int CloseOnExec = 1;
        return (fcntl(0, GetFlags) & CloseOnExec) != 0;
    }

    [DllImport("libc")]
    private static extern nint read(int descriptor, byte* buffer, nint count);

    [DllImport("libc")]
    private static extern nint write(int descriptor, byte* buffer, nint count);

    [DllImport("libc")]
    private static extern int fcntl(int descriptor, int command);
}
