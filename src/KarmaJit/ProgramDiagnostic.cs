using KarmaJit.Sources;

namespace KarmaJit;

/// <summary>An error or a warning about a program's file.</summary>
public sealed class ProgramDiagnostic
{
    private readonly Diagnostic _diagnostic;

    internal ProgramDiagnostic(Diagnostic diagnostic) => _diagnostic = diagnostic;

    /// <summary>Whether the program can run in spite of it.</summary>
    public bool IsWarning => _diagnostic.IsWarning;

    /// <summary>The file.</summary>
    public string Path => _diagnostic.Path;

    /// <summary>Counted from 1; zero if it is about the whole file.</summary>
    public int Line => _diagnostic.Line;

    /// <summary>Counted from 1; zero if it is about the whole file.</summary>
    public int Column => _diagnostic.Column;

    /// <summary>What is wrong.</summary>
    public string Message => _diagnostic.Message;

    /// <summary>What to do about it, if that is known.</summary>
    public string? Help => _diagnostic.Help;

    /// <summary>The diagnostic as the command shows it, with the source line underlined.</summary>
    public override string ToString() => DiagnosticText.Render(_diagnostic).TrimEnd('\n');
}
