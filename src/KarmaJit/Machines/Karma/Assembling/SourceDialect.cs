using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>A source's dialect, and why it was taken, for the errors that a wrong guess causes.</summary>
internal sealed record SourceDialect(Dialect Dialect, string Reason)
{
    public const string Choices = "the dialects are early, classic and framed";

    public string Explanation => $"the program is read as {Dialect} {Reason}; choose another dialect with --dialect";

    public static SourceDialect Of(ProgramFiles files, Dialect? chosen, Dialect? fallback)
    {
        if (chosen is not null)
        {
            return new SourceDialect(chosen, "on request");
        }

        Token prc = default;
        Token semicolon = default;
        bool hasHashes = false;
        foreach (ProgramFile file in files.InOrder)
        {
            for (int line = 1; line <= file.File.Lines.Length; line++)
            {
                var statement = new Statement(file.File.Line(line), Semicolons.Undecided);
                if (statement.Is(Syntax.Dialect) && NamedBy(statement) is { } declared)
                {
                    return Because(declared, statement.Keyword);
                }

                prc = prc.IsEmpty && statement.Is("prc") ? statement.Keyword : prc;
                semicolon = semicolon.IsEmpty && statement.Comment.Span is [';', ..]
                    ? statement.Comment.Slice(0, 1)
                    : semicolon;
                hasHashes |= statement.Comment.Span is ['#', ..];
            }
        }

        if (prc.IsEmpty && !semicolon.IsEmpty && hasHashes)
        {
            files.Diagnostics.Warning(
                semicolon,
                "this ';' makes the program early, but it also has the '#' comments of later dialects",
                "remove the ';', or choose with --dialect");
        }

        return !prc.IsEmpty ? Because(Dialect.Framed, prc)
            : !semicolon.IsEmpty ? Because(Dialect.Early, semicolon)
            : new SourceDialect(fallback ?? Dialect.Classic, "by default");
    }

    /// <summary>The dialect that a <c>.dialect</c> directive names, if there is such a one.</summary>
    public static Dialect? NamedBy(in Statement directive) => Dialect.Named(directive.Operands.Text.ToLowerInvariant());

    private static SourceDialect Because(Dialect dialect, Token sign) =>
        new(dialect, $"because of the {sign.Quoted} at {sign.File.Path}:{sign.Line}");
}
