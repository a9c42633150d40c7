using System.Text;

namespace KarmaJit.Runtime.IO;

/// <summary>The streams of one run. The machine does the buffering, and closes none of them.</summary>
internal sealed class GuestConsole(Stream input, Stream output, Stream error)
{
    private bool _isMidLine;

    public Stream Input { get; } = input;

    public Stream Output { get; } = output;

    public Stream Error { get; } = error;

    /// <summary>
    /// Whether these are the process's own streams, so that a guest may treat a terminal behind them as one.
    /// </summary>
    public bool IsStandard { get; init; }

    /// <summary>Whether the machine needs room for the counters of profiled code.</summary>
    public bool IsProfiled { get; init; }

    /// <summary>
    /// Whether a write may block past the deadline, since the process is then ended. That keeps writes on the guest's
    /// thread. A profile has to be shown after the run, so it cannot end that way.
    /// </summary>
    public bool IsGuarded => IsStandard && !IsProfiled;

    /// <summary>Whether the streams are known to be in memory, whatever their types.</summary>
    public bool IsInMemory { get; init; }

    /// <summary>
    /// Runs when a signal is about to end the process, after the output is flushed. It may restore a terminal.
    /// </summary>
    public Action? Terminating { get; set; }

    /// <summary>Whether one of the streams may wait for somebody else. Memory and files never do.</summary>
    public bool MayBlock(Stream stream) =>
        !IsInMemory && (!stream.CanSeek || stream.GetType().Assembly != typeof(Stream).Assembly);

    /// <summary>Delivers some of the guest's output, at least a byte.</summary>
    public void WriteOutput(byte[] buffer, int offset, int count)
    {
        Output.Write(buffer, offset, count);
        Output.Flush();
        _isMidLine = buffer[offset + count - 1] != '\n';
    }

    /// <summary>Writes a message, which on a terminal starts on a line of its own.</summary>
    public void WriteError(string text)
    {
        if (_isMidLine && IsStandard && text is [not '\n', ..] && SharesTerminal())
        {
            (text, _isMidLine) = ("\n" + text, false);
        }

        WriteError(Encoding.UTF8.GetBytes(text));
    }

    /// <summary>Writes to the error stream. If that fails there is nobody left to tell.</summary>
    public void WriteError(ReadOnlySpan<byte> bytes)
    {
        try
        {
            Error.Write(bytes);
            Error.Flush();
        }
        catch (IOException)
        {
        }
    }

    // A method of its own, so that Console's assembly is loaded only when there is a message.
    private static bool SharesTerminal() => !Console.IsOutputRedirected && !Console.IsErrorRedirected;
}
