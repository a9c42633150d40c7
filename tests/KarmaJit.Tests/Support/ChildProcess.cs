using System.Diagnostics;
using System.Text;

namespace KarmaJit.Tests.Support;

/// <summary>The real <c>karma</c>, or a compiled program, in a process of its own with pipes for its streams.</summary>
internal sealed class ChildProcess : IDisposable
{
    // Only a hung process takes this long.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    private readonly Process _process;
    private bool _isOutputClosed;
    private bool _isDisposed;

    private ChildProcess(string program, IEnumerable<string> args)
    {
        var start = new ProcessStartInfo(program, args)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Remove("KARMA_DIALECT");
        _process = Process.Start(start);
    }

    public static string KarmaDll { get; } = Path.Combine(AppContext.BaseDirectory, "karma.dll");

    public static string DotnetHost { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public bool HasExited => _process.HasExited;

    public static ChildProcess Start(string program, params string[] args) => new(program, args);

    public static ChildProcess Karma(params string[] args) => Dotnet(KarmaDll, args);

    public static ChildProcess Dotnet(string dll, params string[] args) => new(DotnetHost, [dll, .. args]);

    /// <summary>Runs <c>karma</c> to its end.</summary>
    public static CommandResult RunKarma(string[] args, string input = "") => Karma(args).Finish(input);

    /// <summary>Runs a compiled program to its end.</summary>
    public static CommandResult RunDll(string dll, string input = "") => Dotnet(dll).Finish(input);

    /// <summary>Waits until the output ends with a text, and returns all that came up to there.</summary>
    public string AwaitOutput(string text) => Await(_process.StandardOutput.Read, text);

    public string AwaitError(string text) => Await(_process.StandardError.Read, text);

    /// <summary>Waits for the exit status, and reads nothing.</summary>
    public int AwaitExit()
    {
        Assert.True(_process.WaitForExit(Patience), "The process did not end.");
        return _process.ExitCode;
    }

    public void Send(string input) => _process.StandardInput.Write(input);

    public void CloseOutput()
    {
        _isOutputClosed = true;
        _process.StandardOutput.Close();
    }

    public void CloseError() => _process.StandardError.Close();

    /// <summary>Sends a signal by its name, such as <c>TERM</c>. Unix only.</summary>
    public void Signal(string name) =>
        Assert.Equal(0, Start("sh", "-c", $"kill -{name} {_process.Id}").Finish().Status);

    /// <summary>
    /// Sends the rest of the input, or with null leaves the input open, and collects what has not been read yet.
    /// </summary>
    public CommandResult Finish(string input = "")
    {
        using (this)
        {
            Task<string> output = InBackground(() => _isOutputClosed ? "" : _process.StandardOutput.ReadToEnd());
            Task<string> error = InBackground(_process.StandardError.ReadToEnd);
            if (input is not null)
            {
                SendLast(input);
            }

            Assert.True(_process.WaitForExit(Patience), "The process did not end.");
            return new CommandResult(_process.ExitCode, output.Result, error.Result);
        }
    }

    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        _isDisposed = true;
        _process.Kill();
        _process.Dispose();
    }

    private static Task<string> InBackground(Func<string> read) =>
        Task.Factory.StartNew(read, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static string Await(Func<int> read, string text)
    {
        Task<string> reading = InBackground(() =>
        {
            var seen = new StringBuilder();
            while (!seen.ToString().EndsWith(text, StringComparison.Ordinal) && read() is >= 0 and int next)
            {
                seen.Append((char)next);
            }

            return seen.ToString();
        });
        Assert.True(reading.Wait(Patience), $"'{text}' never came.");
        Assert.EndsWith(text, reading.Result, StringComparison.Ordinal);
        return reading.Result;
    }

    private void SendLast(string input)
    {
        try
        {
            using Stream stream = _process.StandardInput.BaseStream;
            stream.Write(Encoding.UTF8.GetBytes(input));
        }
        catch (IOException)
        {
            // A program may end without reading its input.
        }
    }
}
