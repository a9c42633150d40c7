using System.Text;

namespace KarmaJit.Runtime.IO;

/// <summary>The streams of one run. The machine does the buffering, and closes none of them.</summary>
internal sealed class GuestConsole(Stream input, Stream output, Stream error)
{
    public Stream Input { get; } = input;

    public Stream Output { get; } = output;

    public Stream Error { get; } = error;

    /// <summary>Whether these are the process's own streams, so that a guest may treat a terminal behind them as one.</summary>
    public bool IsStandard { get; init; }

    /// <summary>Whether the machine needs room for the counters of profiled code.</summary>
    public bool IsProfiled { get; init; }

    /// <summary>Runs when a signal is about to end the process, after the output is flushed. It may restore a terminal.</summary>
    public Action? Terminating { get; set; }

    /// <summary>Writes to the error stream. If that fails there is nobody left to tell.</summary>
    public void WriteError(string text) => WriteError(Encoding.UTF8.GetBytes(text));

    /// <inheritdoc cref="WriteError(string)"/>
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
}
