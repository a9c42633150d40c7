using System.Diagnostics;

namespace KarmaJit.Cli.Shell;

/// <summary>A line on the terminal that shows how far a long compilation has come, and is wiped at the end.</summary>
/// <param name="terminal">Where to draw it.</param>
/// <param name="patience">How long a compilation may take without one.</param>
internal sealed class CompileProgress(Terminal terminal, TimeSpan patience) : IDisposable
{
    private const string Wipe = "\r\e[K";

    private readonly Lock _gate = new();
    private readonly long _start = Stopwatch.GetTimestamp();
    private int _shown = -1;

    /// <summary>Notes the share that is done. Threads report out of order, and the figure never goes back.</summary>
    public void Report(double share)
    {
        lock (_gate)
        {
            // The assembly is still to be written after the last region.
            int percent = Math.Min((int)(share * 100), 99);
            if (percent > _shown && Stopwatch.GetElapsedTime(_start) >= patience)
            {
                _shown = percent;
                terminal.Console.WriteError($"{Wipe}compiling: {percent}%");
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            if (_shown >= 0)
            {
                terminal.Console.WriteError(Wipe);
            }

            _shown = int.MaxValue;
        }
    }
}
