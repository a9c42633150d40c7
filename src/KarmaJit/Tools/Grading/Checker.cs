using System.ComponentModel;
using System.Diagnostics;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>A teacher's program that judges an output, called as contests call theirs: INPUT OUTPUT EXPECTED.</summary>
/// <param name="command">The program and its first arguments. No shell is involved.</param>
internal sealed class Checker(string[] command)
{
    // Enough for a line of a report.
    private const int MaxMessageLength = 200;

    /// <summary>Ample on a busy computer; a checker that hangs must not hold up the class.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    /// <exception cref="CheckerUnavailableException">The checker cannot be started.</exception>
    public (Verdict Verdict, string Message) Judge(TestCase test, ReadOnlySpan<byte> output)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("karma-check-");
        try
        {
            return Run([Save("input", test.Input), Save("output", output), Save("expected", test.Expected)]);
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

    private static async Task<string> FirstLine(StreamReader reader)
    {
        char[] start = new char[MaxMessageLength];
        int length = await reader.ReadBlockAsync(start);
        await reader.BaseStream.CopyToAsync(Stream.Null);
        return Characters.Printable(new string(start, 0, length).Trim().Split('\n')[0]).Trim();
    }

    private (Verdict, string) Run(string[] files)
    {
        using Process process = Start(files);
        process.StandardInput.Close();
        Task<string[]> said = Task.WhenAll(FirstLine(process.StandardOutput), FirstLine(process.StandardError));
        if (!process.WaitForExit(Patience) || !said.Wait(Patience))
        {
            process.Kill(entireProcessTree: true);
            return (Verdict.InternalError, $"the checker gave no verdict in {Patience.TotalSeconds} seconds");
        }

        string? reason = Array.Find(said.Result, line => line.Length > 0);
        return process.ExitCode switch
        {
            0 => (Verdict.Passed, ""),
            1 => (Verdict.WrongOutput, reason ?? "the checker refused it"),
            int status => (Verdict.InternalError, $"the checker failed with status {status}: {reason ?? "no message"}"),
        };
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
