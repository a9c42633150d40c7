using KarmaJit.Machines.Karma;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>A place where a label, or the name of a value, stands.</summary>
/// <param name="Keyword">For a definition, that of the statement that it names; for a use, that of its own.</param>
internal sealed record Mention(Token Name, string Keyword, bool IsDefinition);

/// <summary>Where a Karma program defines and uses its labels. It goes by lines, so no error stops it.</summary>
internal sealed class LabelIndex
{
    private readonly List<Mention> _mentions = [];

    // The indices of the labels that have had no statement yet.
    private readonly List<int> _waiting = [];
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

            _waiting.Clear();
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

    /// <summary>Which operand of a statement starts its value, counted from 0; -1 if it takes none.</summary>
    public static int ValueOperand(in Statement statement) =>
        Syntax.InstructionNamed(statement.Keyword.Text)?.Format switch
        {
            Format.RR => 2,
            Format.RM or Format.RI => 1,
            Format.J => 0,
            _ => statement.Keyword.Text.ToLowerInvariant() switch
            {
                Syntax.Equate => 1,
                Syntax.Include or Syntax.Dialect or Syntax.File or Syntax.Location or "string" or "double" => -1,
                _ => 0,
            },
        };

    public Statement Read(Token line) => new(line, Statement.SemicolonsIn(Dialect));

    /// <summary>Whether a name has a meaning of the assembler's own, which the program has left to it.</summary>
    public bool IsBuiltIn(Token name) => DefinitionOf(name.Text) is null
        && (name.Span is [Syntax.Here] || Syntax.SystemCallNamed(name.Text) is not null);

    public Mention? DefinitionOf(string name) => _named[name].FirstOrDefault(mention => mention.IsDefinition);

    public Mention? At(Token cursor) => _mentions.Find(mention =>
        ReferenceEquals(mention.Name.File, cursor.File) && mention.Name.Line == cursor.Line
        && mention.Name.Start <= cursor.Start && cursor.Start <= mention.Name.End);

    private void Add(Statement statement)
    {
        for (Token labels = statement.Labels; !labels.IsEmpty;)
        {
            if (Statement.TakeLabel(ref labels) is { IsEmpty: false } name)
            {
                _waiting.Add(_mentions.Count);
                _mentions.Add(new Mention(name, "", IsDefinition: true));
            }
        }

        string keyword = statement.Keyword.Text.ToLowerInvariant();
        if (keyword is not ("" or Syntax.Equate or Syntax.File or Syntax.Location))
        {
            _waiting.ForEach(label => _mentions[label] = _mentions[label] with { Keyword = keyword });
            _waiting.Clear();
        }

        if (ValueOperand(statement) < 0)
        {
            return;
        }

        // A name also counts where none may stand, as in 'jz done', so that a rename keeps it. One that is spelt like
        // a register counts only as a whole address.
        InstructionInfo? info = Syntax.InstructionNamed(keyword);
        Token address = info?.Format is Format.RM or Format.J
            ? InstructionEncoder.LastOperand(info, statement, out _, out _)
            : statement.Is(Syntax.End) ? statement.Operands : default;
        foreach (Token word in Lexemes.All(statement.Operands).Where(lexeme => Lexemes.IsName(lexeme.Span)))
        {
            if (Syntax.RegisterNamed(word.Span) < 0 || (word.Start, word.End) == (address.Start, address.End))
            {
                bool defines = keyword == Syntax.Equate && word.Start == statement.Operands.Start;
                _mentions.Add(new Mention(word, keyword, defines));
            }
        }
    }
}
