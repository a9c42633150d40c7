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

        var all = new Signs();
        foreach (ProgramFile file in files.InOrder)
        {
            all.Gather(file.File);
        }

        if (all.IsMixed)
        {
            files.Diagnostics.Warning(
                all.Deciding,
                "this ';' makes the program early, but it also has the '#' comments of later dialects",
                "remove the ';', or choose with --dialect");
        }

        fallback ??= Dialect.Classic;
        if (all.Dialect is not { } dialect)
        {
            return new SourceDialect(fallback, "by default");
        }

        Token sign = all.Deciding;
        var found = new SourceDialect(dialect, $"because of the {sign.Quoted} at {sign.File.Path}:{sign.Line}");
        if (!ReferenceEquals(sign.File, files.Sources[0]))
        {
            found.WarnIfImposed(files, sign.File, fallback);
        }

        return found;
    }

    /// <summary>The dialect that a <c>.dialect</c> directive names, if there is such a one.</summary>
    public static Dialect? NamedBy(in Statement directive) => Dialect.Named(directive.Operands.Text.ToLowerInvariant());

    // The main file's calls, exit status and printed numbers all depend on the dialect.
    private void WarnIfImposed(ProgramFiles files, SourceFile included, Dialect fallback)
    {
        var main = new Signs();
        main.Gather(files.Sources[0]);
        Dialect own = main.Dialect ?? fallback;
        if (own != Dialect && main.HasInstructions && !main.IsDeclared)
        {
            string calls = Dialect.HasFrames ? ", where a call needs 'prc 0' before its arguments" : "";
            files.Diagnostics.Warning(
                files.InOrder.Find(file => ReferenceEquals(file.File, included))!.Root,
                $"this include changes the program's dialect from {own} to {Dialect}",
                $"it is read as {Dialect} {Reason}{calls}; if that is meant, write '{Syntax.Dialect} {Dialect}' here");
        }
    }

    /// <summary>What some files say of their dialect.</summary>
    private sealed class Signs
    {
        private Dialect? _declared;
        private Token _declaration;
        private Token _prc;
        private Token _semicolon;
        private bool _hasHashes;

        public bool IsDeclared => _declared is not null;

        public bool HasInstructions { get; private set; }

        public Dialect? Dialect =>
            _declared ?? (!_prc.IsEmpty ? Dialect.Framed : !_semicolon.IsEmpty ? Dialect.Early : null);

        public Token Deciding => IsDeclared ? _declaration : !_prc.IsEmpty ? _prc : _semicolon;

        public bool IsMixed => !IsDeclared && _prc.IsEmpty && !_semicolon.IsEmpty && _hasHashes;

        public void Gather(SourceFile file)
        {
            for (int line = 1; line <= file.Lines.Length && !IsDeclared; line++)
            {
                var statement = new Statement(file.Line(line), Semicolons.Undecided);
                if (statement.Is(Syntax.Dialect))
                {
                    _declared = NamedBy(statement);
                    _declaration = statement.Keyword;
                }

                if (_prc.IsEmpty && statement.Is("prc"))
                {
                    _prc = statement.Keyword;
                }

                if (_semicolon.IsEmpty && statement.Comment.Span is [';', ..])
                {
                    _semicolon = statement.Comment.Slice(0, 1);
                }

                _hasHashes |= statement.Comment.Span is ['#', ..];
                HasInstructions = HasInstructions || Syntax.InstructionNamed(statement.Keyword.Span) is not null;
            }
        }
    }
}
