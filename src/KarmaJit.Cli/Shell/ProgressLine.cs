using System.Diagnostics;
using KarmaJit.Tools.Grading;

namespace KarmaJit.Cli.Shell;

/// <summary>A line on the terminal that counts the cases as they are graded, and is wiped at the end.</summary>
internal sealed class ProgressLine(Terminal terminal, int total) : IDisposable
{
    private const string Wipe = "\r\e[K";

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private readonly Lock _gate = new();
    private long _lastDrawn;
    private int _done;
    private int _failed;

    public void Count(CaseResult result)
    {
        lock (_gate)
        {
            _done++;
            _failed += result.HasPassed ? 0 : 1;
            if (Stopwatch.GetElapsedTime(_lastDrawn) >= Interval)
            {
                _lastDrawn = Stopwatch.GetTimestamp();
                terminal.Console.WriteError($"{Wipe}{_done} of {total} graded, {_failed} failed");
            }
        }
    }

    public void Dispose() => terminal.Console.WriteError(Wipe);
}
