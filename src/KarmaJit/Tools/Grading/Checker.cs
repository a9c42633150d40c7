using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>A teacher's program that judges an output, called as contests call theirs: INPUT OUTPUT EXPECTED.</summary>
/// <param name="command">The program and its first arguments. No shell is involved.</param>
internal sealed partial class Checker(string[] command)
{
    // Enough for a line of a report.
    private const int MaxMessageLength = 200;

    // More than any stack trace. Every case's text is kept for the reports.
    private const int MaxErrorBytes = 64 << 10;

    // Ctrl+C reaches the checker too, and may end it a moment before we hear of it.
    private static readonly TimeSpan SignalDelay = TimeSpan.FromMilliseconds(200);

    /// <summary>Ample on a busy computer; a checker that hangs must not hold up the class.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    /// <exception cref="CheckerUnavailableException">The checker cannot be started.</exception>
    /// <exception cref="OperationCanceledException">The grading was stopped, and the checker with it.</exception>
    public CaseResult Judge(TestCase test, ReadOnlySpan<byte> output, CancellationToken stop = default)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("karma-check-");
        try
        {
            string[] files = [Save("input", test.Input), Save("output", output), Save("expected", test.Expected)];
            (int? status, string said, string errors) = Run(files, stop);
            return Interpret(status, said, errors) with { Case = test.Name, CheckerErrors = errors };
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        string Save(string name, ReadOnlySpan<byte> content)
        {
            string path = Path.Combine(folder.FullName, name);
            File.WriteAllBytes(path, content);
            return path;
        }
    }

    private static string? FirstLine(string text) => text.Trim().Split('\n')[0] is { Length: > 0 } line
        ? Characters.Printable(line.AsSpan(0, Math.Min(line.Length, MaxMessageLength))).Trim()
        : null;

    // Threads of their own, since the pool's may all be waiting for checkers.
    private static Task Collect(StreamReader reader, OutputStart kept) => Task.Factory.StartNew(
        () => reader.BaseStream.CopyTo(kept),
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private static string TextOf(OutputStart stream) => Encoding.UTF8.GetString(stream.Kept).ReplaceLineEndings("\n")
        + (stream.Length == MaxErrorBytes ? $"\n(cut at {MaxErrorBytes >> 10} KiB)\n" : "");

    // A frame as Python prints one, as Node.js, Java and .NET do, and as Ruby does.
    [GeneratedRegex("""^ +File ".*", line [0-9]+|^\s+at .*:(line )?[0-9]+\)?$|^\S+:[0-9]+:in [`']""",
        RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex StackFrame();

    [GeneratedRegex(@"^(Exception in thread .*|[\w.]*(Error|Exception)\b.*)", RegexOptions.Multiline)]
    private static partial Regex ExceptionLine();

    private CaseResult Interpret(int? status, string said, string errors)
    {
        string? exception = ExceptionLine().Matches(errors) is [.., var last] ? FirstLine(last.Value) : null;
        string? reason = FirstLine(said) ?? exception ?? FirstLine(errors);

        // Interpreters end with 1 after an uncaught exception. A failed assertion is how some checkers refuse.
        bool hasCrashed = StackFrame().IsMatch(errors)
            && exception?.Contains("AssertionError", StringComparison.Ordinal) != true;
        return status switch
        {
            0 => new("", Verdict.Passed, ""),
            1 when hasCrashed => Failure($"the checker crashed: {exception ?? FirstLine(errors)}"),
            1 => new("", Verdict.WrongOutput, reason ?? "the checker refused it")
            {
                Doubt = FirstLine(said) is null && FirstLine(errors) is not null ? Doubt.RefusedOnErrorStream : null,
            },
            null => Failure($"the checker gave no verdict in {Patience.TotalSeconds} seconds"),
            _ => Failure($"the checker failed with status {status}: {reason ?? "no message"}"),
        };

        static CaseResult Failure(string message) =>
            new("", Verdict.InternalError, message) { Doubt = Doubt.CheckerFailed };
    }

    /// <returns>The status is null if it did not end in time.</returns>
    private (int? Status, string Said, string Errors) Run(string[] files, CancellationToken stop)
    {
        using Process process = Start(files);
        process.StandardInput.Close();
        var said = new OutputStart(MaxErrorBytes);
        var errors = new OutputStart(MaxErrorBytes);
        Task reading = Task.WhenAll(Collect(process.StandardOutput, said), Collect(process.StandardError, errors));
        bool hasEnded;
        using (stop.Register(() => process.Kill(entireProcessTree: true)))
        {
            hasEnded = process.WaitForExit(Patience);
        }

        if (!hasEnded)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
        }
        else if (process.ExitCode is ExitStatus.Cancelled or < 0)
        {
            stop.WaitHandle.WaitOne(SignalDelay);
        }

        hasEnded &= reading.Wait(hasEnded ? Patience : SignalDelay, stop);
        stop.ThrowIfCancellationRequested();
        return (hasEnded ? process.ExitCode : null, TextOf(said), TextOf(errors));
    }

    private Process Start(string[] files)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(command[0], [.. command[1..], .. files])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception failure)
        {
            string cause = new Win32Exception(failure.NativeErrorCode).Message;
            throw new CheckerUnavailableException($"cannot start the checker '{command[0]}': {cause}");
        }
    }
}

/// <summary>Stops the whole grading, in which every verdict would be void.</summary>
internal sealed class CheckerUnavailableException(string message) : Exception(message);
