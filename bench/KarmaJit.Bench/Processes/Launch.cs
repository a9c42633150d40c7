using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace KarmaJit.Bench.Processes;

/// <summary>What one run of a process cost and wrote.</summary>
/// <param name="Seconds">Wall-clock time from before its start to after its exit.</param>
/// <param name="PeakMegabytes">Its largest resident set, if that was asked for and can be had.</param>
/// <param name="Output">A hash of its standard output.</param>
/// <param name="LastLine">The last line of that.</param>
internal sealed record Measurement(double Seconds, double? PeakMegabytes, int Output, string LastLine)
{
    /// <summary>A run that was ended at its limit.</summary>
    public static Measurement CutOff { get; } = new(double.PositiveInfinity, null, 0, "");

    /// <summary>If this is the best of several rounds, the seconds of each.</summary>
    public double[] Rounds { get; init; } = [];

    public bool IsCutOff => double.IsInfinity(Seconds);

    public double[] RoundsOver(Measurement other) => [.. Rounds.Zip(other.Rounds, (ours, theirs) => ours / theirs)];
}

/// <summary>A command line.</summary>
internal sealed record Launch(string Program, params string[] Arguments)
{
    // .NET cannot tell the peak memory of a process that has ended, but GNU time can.
    private const string GnuTime = "/usr/bin/time";

    public bool TakesMemory { get; init; }

    public Dictionary<string, string> Environment { get; init; } = [];

    /// <summary>Its working directory, if that is not ours.</summary>
    public string? Folder { get; init; }

    /// <summary>How long the process may run before it is ended.</summary>
    public TimeSpan Limit { get; init; } = Timeout.InfiniteTimeSpan;

    /// <summary>Whether it prints something other than the guest's output, which a race does not compare.</summary>
    public bool HasOwnOutput { get; init; }

    /// <exception cref="BenchException">The process cannot start, or its status is not zero.</exception>
    public Measurement Run(byte[]? input = null)
    {
        bool wrapped = TakesMemory && OperatingSystem.IsLinux() && File.Exists(GnuTime);
        ProcessStartInfo info = wrapped
            ? new(GnuTime, ["-f", "\n%M", Program, .. Arguments])
            : new(Program, Arguments);
        info.RedirectStandardInput = info.RedirectStandardOutput = info.RedirectStandardError = true;
        info.WorkingDirectory = Folder;
        foreach ((string name, string value) in Environment)
        {
            info.Environment[name] = value;
        }

        long start = Stopwatch.GetTimestamp();
        using Process process = Start(info);
        using var deadline = new CancellationTokenSource(Limit);
        using var ending = deadline.Token.Register(() => process.Kill(entireProcessTree: true));
        Task feeding = Task.Run(() => Feed(process, input ?? []));
        Task<string> error = process.StandardError.ReadToEndAsync();
        (int hash, string tail) = Digest(process.StandardOutput.BaseStream);
        process.WaitForExit();
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        feeding.Wait();
        if (process.ExitCode != 0)
        {
            return deadline.IsCancellationRequested
                ? Measurement.CutOff
                : throw new BenchException($"'{this}' ended with status {process.ExitCode}\n{tail}{error.Result}");
        }

        double? peak = wrapped ? double.Parse(LastLineOf(error.Result), CultureInfo.InvariantCulture) / 1024 : null;
        return new Measurement(seconds, peak, hash, LastLineOf(tail));
    }

    public override string ToString() => string.Join(' ', [Program, .. Arguments]);

    private static string LastLineOf(string text) => text.TrimEnd().Split('\n')[^1];

    private static void Feed(Process process, byte[] input)
    {
        try
        {
            using Stream stream = process.StandardInput.BaseStream;
            stream.Write(input);
        }
        catch (IOException)
        {
            // A program may end without reading its input.
        }
    }

    /// <summary>Hashes a stream in blocks of one size, which keeps up with any writer, and keeps its end.</summary>
    private static (int Hash, string Tail) Digest(Stream stream)
    {
        const int Block = 1 << 16;
        const int Kept = 2048;
        var hash = default(HashCode);
        byte[] buffer = new byte[Block];
        byte[] tail = [];
        while (stream.ReadAtLeast(buffer, Block, throwOnEndOfStream: false) is > 0 and int count)
        {
            hash.AddBytes(buffer.AsSpan(0, count));
            Span<byte> end = buffer.AsSpan(Math.Max(count - Kept, 0)..count);
            tail = [.. tail.AsSpan(Math.Max(tail.Length - Kept, 0)), .. end];
        }

        return (hash.ToHashCode(), Encoding.UTF8.GetString(tail));
    }

    private Process Start(ProcessStartInfo info)
    {
        try
        {
            return Process.Start(info)!;
        }
        catch (Win32Exception failure)
        {
            throw new BenchException($"cannot start '{Program}': {failure.Message}");
        }
    }
}
