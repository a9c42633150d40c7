using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace KarmaJit.Runtime.IO;

/// <summary>
/// A Windows console as a stream of UTF-8, like any other terminal. It goes through the console's UTF-16 calls, so the
/// code page, which would outlive the process if it were changed, plays no part.
/// </summary>
internal sealed unsafe class WindowsConsole(nint handle, bool isInput) : SequentialStream(isInput)
{
    // Old consoles refuse much longer writes, and nobody types a longer line.
    private const int MaxChars = 8192;

    private readonly char[] _chars = new char[MaxChars];

    // They keep the part of a character that one call ends with, for the next.
    private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();
    private readonly Encoder _encoder = Encoding.UTF8.GetEncoder();

    private ReadOnlyMemory<byte> _typed;

    /// <summary>Standard input, output or error, whether or not it is a console.</summary>
    public static Stream Open(int descriptor)
    {
        nint handle = HandleOf(descriptor);
        uint mode;
        if (GetConsoleMode(handle, &mode) != 0)
        {
            return new WindowsConsole(handle, isInput: descriptor == 0);
        }

        // Console's stream hides a closed pipe.
        if (descriptor == 1 && handle is not (0 or -1))
        {
            var pipe = new FileStream(new SafeFileHandle(handle, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }
        }

        return descriptor switch
        {
            0 => Console.OpenStandardInput(),
            1 => Console.OpenStandardOutput(),
            _ => Console.OpenStandardError(),
        };
    }

    /// <summary>Has a console obey escape sequences, and says whether it now does.</summary>
    public static bool TryEnableSequences(int descriptor)
    {
        const uint VirtualTerminalProcessing = 4;
        nint handle = HandleOf(descriptor);
        uint mode;
        return GetConsoleMode(handle, &mode) != 0 && SetConsoleMode(handle, mode | VirtualTerminalProcessing) != 0;
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        while (_typed.IsEmpty)
        {
            // Ctrl+Z at the start of a line ends the input.
            if (ReadLine() is not [not '\x1a', ..] line)
            {
                return 0;
            }

            line = line.Replace("\r", "", StringComparison.Ordinal);
            byte[] bytes = new byte[Encoding.UTF8.GetMaxByteCount(line.Length)];
            _typed = bytes.AsMemory(0, _encoder.GetBytes(line, bytes, flush: false));
        }

        count = Math.Min(count, _typed.Length);
        _typed.Span[..count].CopyTo(buffer.AsSpan(offset));
        _typed = _typed[count..];
        return count;
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        // The guest's thread and the one that flushes for it may both have something to say.
        lock (_chars)
        {
            for (ReadOnlySpan<byte> bytes = buffer.AsSpan(offset, count); !bytes.IsEmpty;)
            {
                _decoder.Convert(bytes, _chars, flush: false, out int used, out int length, out _);
                bytes = bytes[used..];
                WriteChars(length);
            }
        }
    }

    private static nint HandleOf(int descriptor)
    {
        const int InputHandle = -10;
        return GetStdHandle(InputHandle - descriptor);
    }

    private string ReadLine()
    {
        // Ctrl+C ends the read with nothing. If it does not end the process too, the line is still wanted.
        const int Aborted = 995;
        int length = 0;
        int error;
        fixed (char* chars = _chars)
        {
            do
            {
                Marshal.SetLastSystemError(0);
                bool done = ReadConsoleW(handle, chars, MaxChars, &length, 0) != 0;
                error = Marshal.GetLastSystemError();
                if (!done && error != Aborted)
                {
                    throw new UnreadableInputException(Marshal.GetPInvokeErrorMessage(error));
                }
            }
            while (length == 0 && error == Aborted);
        }

        return new string(_chars, 0, length);
    }

    private void WriteChars(int length)
    {
        fixed (char* chars = _chars)
        {
            for (int next = 0, done; next < length; next += done)
            {
                if (WriteConsoleW(handle, chars + next, length - next, &done, 0) == 0)
                {
                    int error = Marshal.GetLastSystemError();
                    throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
                }
            }
        }
    }

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [DllImport("kernel32")]
    private static extern int GetConsoleMode(nint handle, uint* mode);

    [DllImport("kernel32")]
    private static extern int SetConsoleMode(nint handle, uint mode);

    [DllImport("kernel32")]
    private static extern int ReadConsoleW(nint handle, char* chars, int length, int* done, nint control);

    [DllImport("kernel32")]
    private static extern int WriteConsoleW(nint handle, char* chars, int length, int* done, nint reserved);
}
