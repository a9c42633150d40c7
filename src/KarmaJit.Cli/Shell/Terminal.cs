using System.Text;
using KarmaJit.Runtime.IO;
using KarmaJit.Sources;

namespace KarmaJit.Cli.Shell;

/// <summary>The command's streams and environment. Tests give it their own.</summary>
internal sealed class Terminal(GuestConsole console, Func<string, string?>? environment = null)
{
    public GuestConsole Console { get; } = console;

    /// <summary>Whether a person watches standard error, on a terminal that can redraw a line.</summary>
    public bool IsErrorInteractive => Console.IsStandard && !System.Console.IsErrorRedirected && TakesSequences(2);

    public bool IsErrorColoured => AllowsColour && IsErrorInteractive;

    public bool IsOutputColoured =>
        AllowsColour && Console.IsStandard && !System.Console.IsOutputRedirected && TakesSequences(1);

    private bool AllowsColour => Variable("NO_COLOR") is null;

    /// <summary>An environment variable; an empty one counts as not set.</summary>
    public string? Variable(string name) =>
        (environment is null ? Environment.GetEnvironmentVariable(name) : environment(name)) is { Length: > 0 } value
            ? value
            : null;

    /// <summary>A buffered UTF-8 writer on standard output. Disposing of it flushes it.</summary>
    public TextWriter OpenOutput() => OpenWriter(Console.Output);

    public void Report(IReadOnlyList<Diagnostic> diagnostics) =>
        Console.WriteError(DiagnosticText.Render(diagnostics, IsErrorColoured));

    public static TextWriter OpenWriter(Stream stream) =>
        new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 14, leaveOpen: true)
        {
            NewLine = "\n",
        };

    private bool TakesSequences(int descriptor) =>
        Variable("TERM") != "dumb" && (!OperatingSystem.IsWindows() || WindowsConsole.TryEnableSequences(descriptor));
}
