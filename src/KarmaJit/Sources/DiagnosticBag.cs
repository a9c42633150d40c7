namespace KarmaJit.Sources;

/// <summary>Collects all that is wrong with a program, so that one run reports it all.</summary>
internal sealed class DiagnosticBag
{
    private readonly List<Diagnostic> _diagnostics = [];
    private int _errors;
    private int _warnings;

    public bool HasErrors => _errors > 0;

    public bool HasErrorOnLineOf(Token token) =>
        _diagnostics.Exists(each => !each.IsWarning && each.Line == token.Line && each.Path == token.File.Path);

    /// <summary>
    /// Reports an error. A character in the span that only looks like ASCII is the likelier cause, so it takes the
    /// place of the help.
    /// </summary>
    public void Error(Token at, string message, Hint? help = null) =>
        Add(At(at, message, Characters.ExplainLookAlike(at.Span) ?? help));

    public void Warning(Token at, string message, Hint? help = null) =>
        Add(At(at, message, help) with { IsWarning = true });

    /// <exception cref="DiagnosticException">There are too many errors to go on.</exception>
    public void Add(Diagnostic diagnostic)
    {
        if (diagnostic.IsWarning
            ? ++_warnings <= SourceLimits.MaxDiagnostics
            : ++_errors <= SourceLimits.MaxDiagnostics)
        {
            _diagnostics.Add(diagnostic);
        }
        else if (!diagnostic.IsWarning)
        {
            throw new DiagnosticException(
                [.. InOrder(), new Diagnostic(diagnostic.Path, $"stopped after {SourceLimits.MaxDiagnostics} errors")]);
        }
    }

    /// <summary>Ends the assembly, and returns the warnings.</summary>
    /// <exception cref="DiagnosticException">There were errors.</exception>
    public Diagnostic[] Finish()
    {
        ThrowIfErrors();
        return _warnings == 0 ? [] : InOrder();
    }

    public void ThrowIfErrors()
    {
        if (HasErrors)
        {
            throw new DiagnosticException(InOrder());
        }
    }

    /// <summary>A diagnostic that points at a token.</summary>
    public static Diagnostic At(Token at, string message, Hint? help = null) => new(at.File.Path, message)
    {
        Line = at.Line,
        Column = at.Start + 1,
        Length = at.Length,
        LineText = at.File.Lines[at.Line - 1],
        Help = help?.Text,
        Fix = help?.Fix,
    };

    // By line within each file, whichever pass found them; what concerns a whole file comes last.
    private Diagnostic[] InOrder() =>
        [.. _diagnostics.GroupBy(d => d.Path)
            .SelectMany(file => file.OrderBy(d => d.Line == 0 ? int.MaxValue : d.Line))];
}
