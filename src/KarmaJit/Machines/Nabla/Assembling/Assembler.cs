using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla.Assembling;

/// <summary>Assembles solace: one pass over the lines, after which labels and functions are filled in.</summary>
internal sealed partial class Assembler
{
    private readonly SourceFile _file;
    private readonly DiagnosticBag _diagnostics = new();
    private readonly Literals _literals;
    private readonly OperandReader _operands;
    private readonly NameTable _functionNames;
    private readonly NameTable _constantNames;
    private readonly List<FunctionSource> _functions = [];
    private readonly List<SourceLabel> _labels = [];
    private readonly List<SourceLine> _lines = [];
    private FunctionSource? _open;

    private Assembler(SourceFile file)
    {
        _file = file;
        _literals = new Literals(_diagnostics);
        _operands = new OperandReader(_diagnostics, _literals);
        _functionNames = new NameTable("function", _diagnostics);
        _constantNames = new NameTable("constant", _diagnostics);
    }

    /// <exception cref="DiagnosticException">The source has errors.</exception>
    public static LoadedProgram Assemble(SourceFile file) => new Assembler(file).Assemble();

    private LoadedProgram Assemble()
    {
        for (int line = 1; line <= _file.Lines.Length; line++)
        {
            for (Token? rest = _file.Line(line); rest is { } text;)
            {
                rest = ReadItem(text);
            }
        }

        CloseUnfinished();
        uint entry = FindEntry();
        ulong[][] bodies = [.. _functions.ConvertAll(Resolve)];
        Diagnostic[] warnings = _diagnostics.Finish();
        return new LoadedProgram(NablaGuest.Instance, new NablaImage([.. _constants], bodies, entry))
        {
            Map = new SourceMap([Path.GetFileName(_file.Path)], [.. _labels], [.. _lines]),
            Sources = [_file],
            Warnings = warnings,
        };
    }

    /// <summary>
    /// Reads what comes first in a piece of a line, and returns the rest if another item may follow there.
    /// </summary>
    private Token? ReadItem(Token text)
    {
        Token word = Syntax.WithoutComment(text).FirstWord(out _, separator: ',');
        int colon = word.Span.IndexOf(':');
        word = colon >= 0 && word.Span[0] != '.' ? word.Slice(0, colon + 1) : word;
        Token rest = text.Slice(word.End - text.Start);
        switch (word.Span)
        {
            case []: return null;
            case ['<', .., ':']: Open(word.Slice(1, word.Length - 2)); return rest;
            case ['<', ..]: OpenMalformed(Syntax.WithoutComment(text).Trim()); return null;
            case ['>']: Close(word); return rest;
            case [.., ':']: DefineLabel(word.Slice(0, word.Length - 1)); return rest;
            case ['.', ..]: ReadDirective(word, rest); return null;
            default: ReadInstruction(word, Syntax.WordsOf(rest)); return null;
        }
    }

    private void Open(Token name)
    {
        CloseUnfinished();
        _open = new FunctionSource(name, (uint)_functions.Count, (uint)_lines.Count, _diagnostics);
        _functionNames.Define(name, _open.Number);
        _functions.Add(_open);
        _labels.Add(new SourceLabel(name.Text, _open.Here));
    }

    private void OpenMalformed(Token header)
    {
        Token name = header.Slice(1).FirstWord(out _, separator: ':');
        _diagnostics.Error(
            header,
            "a function starts with '<', its name and ':', without blanks",
            $"write {Characters.Quote($"<{name}:")}");
        Open(name);
    }

    private void Close(Token mark)
    {
        if (_open is null)
        {
            _diagnostics.Error(mark, "'>' ends a function, but none has begun");
            return;
        }

        // The implicit return has an address, and so a line.
        MapNextAddress(mark);
        _open = null;
    }

    private void CloseUnfinished()
    {
        if (_open is not null)
        {
            _diagnostics.Error(
                _open.Name,
                $"the function {_open.Name.Quoted} is never closed",
                "end it with '>' on a line of its own");
            _open = null;
        }
    }

    private void DefineLabel(Token name)
    {
        if (_open is null)
        {
            _diagnostics.Error(
                name,
                "a label must be inside a function",
                $"to start a function, write {Characters.Quote($"<{name}:")}");
            return;
        }

        // An address is described by its last label, and a function's own name should win.
        _open.Labels.Define(name, (uint)_open.Body.Count);
        _labels.Insert(
            _labels.Count - (_open.Body.Count == 0 ? 1 : 0),
            new SourceLabel($"{_open.Name}{Syntax.Qualifier}{name}", _open.Here));
    }

    private void MapNextAddress(Token source)
    {
        if (_lines.Count == NablaImage.MaxInstructions)
        {
            _diagnostics.Error(source, $"the program has more than {NablaImage.MaxInstructions} instructions");
            _diagnostics.ThrowIfErrors();
        }

        _lines.Add(new SourceLine((uint)_lines.Count, File: 0, source.Line));
    }

    /// <summary>Checks the number of operands, and points at those too many or at the place of those missing.</summary>
    private bool HasOperands(Token keyword, List<Token> operands, int wanted, string help)
    {
        if (operands.Count != wanted)
        {
            Token at = operands.Count > wanted
                ? operands[wanted].Through(operands[^1])
                : keyword.Through(operands.Count > 0 ? operands[^1] : keyword);
            string count = wanted switch { 0 => "no operands", 1 => "1 operand", _ => $"{wanted} operands" };
            _diagnostics.Error(
                at,
                $"{keyword.Quoted} takes {count}, not {operands.Count}",
                at.Span is ['#', ..] or ['/', '/', ..] ? "a comment starts with ';'" : help);
        }

        return operands.Count == wanted;
    }
}
