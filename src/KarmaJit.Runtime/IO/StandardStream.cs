using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace KarmaJit.Runtime.IO;

/// <summary>
/// Standard input, output or error, unbuffered. <see cref="Console"/> costs 10 ms to start and hides a closed pipe, and
/// a <see cref="FileStream"/> keeps an offset of its own, which garbles a file shared with other writers.
/// </summary>
internal sealed unsafe class StandardStream(int descriptor) : Stream
{
    private const int Interrupted = 4;

    public override bool CanRead => descriptor == 0;

    public override bool CanWrite => descriptor != 0;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    public static GuestConsole OpenConsole() => new(Open(0), Open(1), Open(2)) { IsStandard = true };

    public static Stream Open(int descriptor) => OperatingSystem.IsWindows() ? OpenOnWindows(descriptor) : new StandardStream(descriptor);

    public override int Read(byte[] buffer, int offset, int count)
    {
        fixed (byte* bytes = buffer)
        {
            nint done;
            while ((done = read(descriptor, bytes + offset, count)) < 0)
            {
                RetryOrThrow(Marshal.GetLastSystemError());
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
                if (done < 0)
                {
                    RetryOrThrow(Marshal.GetLastSystemError());
                    continue;
                }

                offset += done;
                count -= done;
            }
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private static void RetryOrThrow(int error)
    {
        if (error == WouldBlock)
        {
            Thread.Sleep(1);
        }
        else if (error != Interrupted)
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
        }
    }

    private static Stream OpenOnWindows(int descriptor)
    {
        const int OutputHandle = -11;
        if (descriptor == 1 && Console.IsOutputRedirected)
        {
            var pipe = new FileStream(new SafeFileHandle(GetStdHandle(OutputHandle), ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }
        }

        return descriptor == 0 ? Console.OpenStandardInput() : descriptor == 1 ? Console.OpenStandardOutput() : Console.OpenStandardError();
    }

    [DllImport("libc")]
    private static extern nint read(int descriptor, byte* buffer, nint count);

    [DllImport("libc")]
    private static extern nint write(int descriptor, byte* buffer, nint count);

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);
}
