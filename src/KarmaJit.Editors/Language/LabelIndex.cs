using KarmaJit.Machines.Karma;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>A place where a label stands.</summary>
/// <param name="Keyword">For a definition, that of the statement that it names; for a use, that of its own.</param>
internal sealed record Mention(Token Name, string Keyword, bool IsDefinition);

/// <summary>Where a Karma program defines and uses its labels. It goes by lines, so no error stops it.</summary>
internal sealed class LabelIndex
{
    private readonly List<Mention> _mentions = [];
    private readonly ILookup<string, Mention> _named;

    public LabelIndex(ProgramFiles files, Dialect dialect)
    {
        Dialect = dialect;
        foreach (SourceFile file in files.Sources)
        {
            for (int line = 1; line <= file.Lines.Length; line++)
            {
                Add(Read(file.Line(line)));
            }
        }

        _named = _mentions.ToLookup(mention => mention.Name.Text);
    }

    public Dialect Dialect { get; }

    /// <summary>In the order of their lines.</summary>
    public IEnumerable<Mention> Definitions => _mentions.Where(mention => mention.IsDefinition);

    public IEnumerable<Mention> this[string name] => _named[name];

    public static IEnumerable<Token> WordsOf(Token operands)
    {
        while (operands.FirstWord(out operands, ',') is { IsEmpty: false } word)
        {
            yield return word;
        }
    }

    /// <summary>Which operand of a statement is an address, counted from 0; -1 if none is.</summary>
    public static int AddressOperand(in Statement statement) =>
        Syntax.InstructionNamed(statement.Keyword.Text)?.Format switch
        {
            Format.RM => 1,
            Format.J => 0,
            _ => statement.Is(Syntax.End) ? 0 : -1,
        };

    public Statement Read(Token line) => new(line, Dialect == Dialect.Early ? Semicolons.Comment : Semicolons.Text);

    public Mention? DefinitionOf(string name) => _named[name].FirstOrDefault(mention => mention.IsDefinition);

    public Mention? At(Token cursor) => _mentions.Find(mention =>
        ReferenceEquals(mention.Name.File, cursor.File) && mention.Name.Line == cursor.Line
        && mention.Name.Start <= cursor.Start && cursor.Start <= mention.Name.End);

    private void Add(Statement statement)
    {
        if (statement.Label.Length > 1)
        {
            Token name = statement.Label.Slice(0, statement.Label.Length - 1);
            _mentions.Add(new Mention(name, KeywordFrom(statement), IsDefinition: true));
        }

        string keyword = statement.Keyword.Text.ToLowerInvariant();
        if (keyword is Syntax.Include or ['.', ..] || Syntax.Types.Contains(keyword))
        {
            return;
        }

        // A name also counts where no label may stand, as in 'jz done' or 'lc r0 total', so that a rename keeps it.
        int address = AddressOperand(statement);
        foreach ((int index, Token word) in WordsOf(statement.Operands).Index())
        {
            if (!Integers.StartsLikeOne(word.Span) && (index == address || Syntax.RegisterNamed(word.Span) < 0))
            {
                _mentions.Add(new Mention(word, keyword, IsDefinition: false));
            }
        }
    }

    private string KeywordFrom(Statement statement)
    {
        SourceFile file = statement.Label.File;
        for (int line = statement.Label.Line + 1; statement.Keyword.IsEmpty && line <= file.Lines.Length; line++)
        {
            statement = Read(file.Line(line));
            if (!statement.Label.IsEmpty)
            {
                break;
            }
        }

        return statement.Keyword.Text.ToLowerInvariant();
    }
}
