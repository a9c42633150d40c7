using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>A program's labels and named values, which all its files share.</summary>
internal sealed class SymbolTable(SourceDialect dialect, DiagnosticBag diagnostics)
{
    // A generated program has too many labels to compare each misspelling with.
    private const int MaxCandidates = 20_000;

    private readonly Dictionary<string, Symbol> _symbols = [];
    private readonly List<Label> _waiting = [];

    public List<Equate> Equates { get; } = [];

    /// <summary>Whether some labels wait for a word to name.</summary>
    public bool HasWaiting => _waiting.Count > 0;

    public Symbol? Find(Token name) => _symbols.TryGetValue(name.Text, out Symbol? symbol) ? symbol : null;

    /// <summary>Defines a label for the next instruction or datum.</summary>
    public void DefineLabel(Token name)
    {
        var label = new Label(name);
        Define(label, "label");
        _waiting.Add(label);
    }

    public void DefineEquate(Token name, Operand value)
    {
        if (Syntax.RegisterNamed(name.Span) >= 0)
        {
            diagnostics.Error(name, $"{name.Quoted} is a register, and cannot name a value");
            return;
        }

        Equates.Add(new Equate(name, value));
        Define(Equates[^1], "name");
    }

    /// <summary>Points the labels that wait at a section's next word.</summary>
    public void Bind(Section section, Extent? extent = null)
    {
        for (int i = 0; i < _waiting.Count; i++)
        {
            Label label = _waiting[i];
            label.Section = section;
            label.Offset = section.Count;
            label.Extent = extent;
            section.Labels.Add(label);
        }

        _waiting.Clear();
    }

    /// <summary>The error for a name that nothing defines.</summary>
    public SyntaxException Undefined(Token use, Field field)
    {
        bool isAddress = field == Field.Address;
        IEnumerable<string> candidates = _symbols.Count <= MaxCandidates ? _symbols.Keys : [];
        Hint? help = Syntax.RegisterNamed(use.Span) < 0
            ? Hint.Respell(use, isAddress ? candidates : candidates.Concat(SystemCallSet.All.Select(call => call.Name)))
            : isAddress
            ? "an address is a number or a label, not a register; 'loadr', 'storer' and 'call' go through one"
            : "this value is worked out before the program runs, so it cannot use a register";
        return new SyntaxException(use, $"the {(isAddress ? "label" : "name")} {use.Quoted} is not defined", help);
    }

    private void Define(Symbol symbol, string kind)
    {
        Token name = symbol.Definition;
        if (!Lexemes.IsName(name.Span))
        {
            diagnostics.Error(
                name,
                $"{name.Quoted} cannot be a {kind}",
                $"a {kind} has Latin letters, digits, '_' and '.', and does not start with a digit");
        }
        else if (!dialect.Dialect.HasFrames && IsReserved(symbol.Name))
        {
            diagnostics.Error(
                name,
                $"{name.Quoted} is a reserved word, which only the framed dialect takes as a {kind}",
                dialect.Explanation);
        }

        if (!_symbols.TryAdd(symbol.Name, symbol))
        {
            Token first = _symbols[symbol.Name].Definition;
            diagnostics.Error(
                name,
                $"the {kind} {name.Quoted} is defined twice",
                $"the first definition is at {first.File.Path}:{first.Line}");
        }
    }

    private bool IsReserved(string name) =>
        (name is Syntax.End or Syntax.Include || Syntax.RegisterNamed(name) >= 0
            || (dialect.Dialect != Dialect.Early && Array.IndexOf(Syntax.Types, name) >= 0)
            || (Syntax.InstructionNamed(name) is { } info && dialect.Dialect.CodeOf(info.Opcode) >= 0))
        && !Lexemes.HasCapitals(name);
}
