using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>A name for a word of a segment.</summary>
internal sealed class Label(string name, Token definition)
{
    public string Name { get; } = name;

    public Token Definition { get; } = definition;

    public Segment? Segment { get; set; }

    public int Offset { get; set; }

    public uint Address => (Segment?.Start ?? 0) + (uint)Offset;
}

/// <summary>A program's labels, which all its files share.</summary>
internal sealed class LabelTable(SourceDialect dialect, DiagnosticBag diagnostics)
{
    // A generated program has too many labels to compare each misspelling with.
    private const int MaxCandidates = 20_000;

    private readonly Dictionary<string, Label> _labels = [];
    private Label? _waiting;

    /// <summary>Defines a label for the next instruction or constant.</summary>
    public void Define(Token name)
    {
        var label = new Label(name.Text, name);
        CheckSpelling(label);
        if (!_labels.TryAdd(label.Name, label))
        {
            Token first = _labels[label.Name].Definition;
            diagnostics.Error(
                name,
                $"the label {name.Quoted} is defined twice",
                $"the first definition is at {first.File.Path}:{first.Line}");
        }
        else if (_waiting is not null)
        {
            diagnostics.Error(
                name,
                $"two labels in a row: {name.Quoted} follows {_waiting.Definition.Quoted}",
                "an instruction or constant takes one label; use the first in place of the second");
        }

        _waiting = label;
    }

    /// <summary>Points the label that waits, if any, at a segment's next word.</summary>
    public void Bind(Segment segment)
    {
        if (_waiting is not null)
        {
            _waiting.Segment = segment;
            _waiting.Offset = segment.Count;
            segment.Labels.Add(_waiting);
            _waiting = null;
        }
    }

    public void EndFile()
    {
        if (_waiting is not null)
        {
            diagnostics.Error(
                _waiting.Definition, $"the label {_waiting.Definition.Quoted} has no instruction or constant after it");
            _waiting = null;
        }
    }

    /// <summary>The address that a name stands for, or zero after an error.</summary>
    public uint Resolve(Token use)
    {
        if (_labels.TryGetValue(use.Text, out Label? label))
        {
            return label.Address;
        }

        Hint? help = Syntax.RegisterNamed(use.Span) >= 0
            ? "an address is a number or a label, not a register; 'loadr', 'storer' and 'call' go through one"
            : use.Span.ContainsAny('+', '-') ? "an address is a number or a label; there are no expressions"
            : _labels.Count <= MaxCandidates ? Hint.Respell(use, _labels.Keys)
            : null;
        diagnostics.Error(use, $"the label {use.Quoted} is not defined", help);
        return 0;
    }

    private void CheckSpelling(Label label)
    {
        Token name = label.Definition;
        bool isEarly = dialect.Dialect == Dialect.Early;
        bool isSound = label.Name is [not (>= '0' and <= '9'), ..];
        bool hasCapitals = false;
        foreach (char c in label.Name)
        {
            isSound &= char.IsAsciiLetterOrDigit(c) || c is '_' or '.';
            hasCapitals |= char.IsAsciiLetterUpper(c);
        }

        if (!isSound)
        {
            diagnostics.Error(
                name,
                $"{name.Quoted} cannot be a label",
                "a label has Latin letters, digits, '_' and '.', and does not start with a digit");
        }
        else if (hasCapitals && !isEarly)
        {
            diagnostics.Error(
                name, $"the label {name.Quoted} has capital letters", Hint.Write(name, label.Name.ToLowerInvariant()));
        }
        else if (!hasCapitals && !dialect.Dialect.HasFrames && IsReserved(label.Name, isEarly))
        {
            diagnostics.Error(
                name,
                $"{name.Quoted} is a reserved word, which only the framed dialect takes as a label",
                dialect.Explanation);
        }
    }

    private bool IsReserved(string name, bool isEarly) =>
        name is Syntax.End or Syntax.Include || Syntax.RegisterNamed(name) >= 0
            || (!isEarly && Array.IndexOf(Syntax.Types, name) >= 0)
        || (Syntax.InstructionNamed(name) is { } info && dialect.Dialect.CodeOf(info.Opcode) >= 0);
}
