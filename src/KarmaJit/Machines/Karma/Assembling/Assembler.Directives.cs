using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

// The lines that are neither instructions nor typed constants.
internal sealed partial class Assembler
{
    // The values of the directives, which wait for names as the words of the program do.
    private readonly Segment _settings = new();
    private int _entry;
    private int _stack = -1;

    private Token _end;
    private Token _entryText;
    private Dialect? _declared;
    private bool _ranPastEnd;

    private bool TryDirective(string keyword, in Statement statement, ProgramFile file)
    {
        switch (keyword)
        {
            case Syntax.Include when statement.Keyword.Line > file.HeadLines:
                _diagnostics.Error(
                    statement.Keyword,
                    "'include' must come before the file's first label, instruction or constant",
                    "move it to the top");
                break;
            case Syntax.Include:
                break;
            case Syntax.End or Syntax.Entry:
                End(statement);
                break;
            case Syntax.Dialect:
                Declare(statement);
                break;
            case Syntax.HostCall:
                DeclareHostCall(statement);
                break;
            case Syntax.Stack when _stack >= 0:
                _diagnostics.Error(statement.Keyword, "the stack is set twice");
                break;
            case Syntax.Stack:
                _stack = Setting(statement.Operands, Field.Word);
                break;
            case Syntax.DataWord when Dialect.HasFrames:
                _symbols.Bind(_data);
                _diagnostics.Error(statement.Keyword, "a framed image has no data segment", _dialect.Explanation);
                break;
            case Syntax.CodeWord:
                AddData(_code, type: null, statement, file);
                break;
            case Syntax.ConstantWord:
                AddData(_constants, type: null, statement, file);
                break;
            case Syntax.DataWord:
                AddData(_data, type: null, statement, file);
                break;
            case Syntax.Space:
                Reserve(statement, file);
                break;
            case Syntax.Equate:
                DefineValue(statement);
                break;
            case Syntax.File:
                Origins.Declare(statement, _files.Names[file.Index]);
                break;
            case Syntax.Location:
                Origins.Locate(statement, (uint)_code.Count);
                break;
            default:
                return false;
        }

        return true;
    }

    /// <returns>The value's index among the settings.</returns>
    private int Setting(Token text, Field field)
    {
        _settings.Add(_linker.Read(text, field, _settings));
        return _settings.Count - 1;
    }

    private void Reserve(in Statement statement, ProgramFile file)
    {
        Reservation reservation = _reserved[^1];
        CheckNotEnded(statement);
        _symbols.Bind(reservation, reservation.Latest = new Extent(DatumKind.Reserved, offset: 0));
        Token rest = statement.Operands;
        if (Lexemes.TakeItem(ref rest, out Token size) || size.IsEmpty)
        {
            _diagnostics.Error(
                size.IsEmpty ? statement.Keyword : statement.Operands,
                $"'{Syntax.Space}' takes a number of words, which all start as zero",
                $"for example, '{Syntax.Space} 100'");
            return;
        }

        reservation.Size = new Operand(size, Field.Size, reservation, offset: 0);
        reservation.File = file.Index;
        _reserved.Add(new Reservation());
        _latest = _reserved[^1];
    }

    private void DefineValue(in Statement statement)
    {
        Token name = statement.Operands.FirstWord(out Token rest, ',');
        Token value = rest.FirstWord(out _, ',').Through(rest);
        if (value.IsEmpty || value.Span[0] == '=')
        {
            _diagnostics.Error(
                name.IsEmpty ? statement.Keyword : statement.Operands,
                $"'{Syntax.Equate}' takes a name and a value",
                $"for example, '{Syntax.Equate} SIZE 100'");
            return;
        }

        _symbols.DefineEquate(name, new Operand(value, Field.Pair, _latest, _latest.Count));
    }

    private void Declare(in Statement statement)
    {
        if (SourceDialect.NamedBy(statement) is not { } named)
        {
            _diagnostics.Error(
                statement.Operands, $"Karma has no dialect {statement.Operands.Quoted}", SourceDialect.Choices);
        }
        else if ((_declared ??= named) != named)
        {
            _diagnostics.Error(statement.Operands, $"the program is already declared as {_declared}");
        }
    }

    private void DeclareHostCall(in Statement statement)
    {
        if (statement.Operands.IsEmpty)
        {
            _diagnostics.Error(
                statement.Keyword,
                $"'{Syntax.HostCall}' takes the code of a system call that a host serves",
                $"for example, '{Syntax.HostCall} 200'");
            return;
        }

        Setting(statement.Operands, Field.HostCall);
    }

    private void End(in Statement statement)
    {
        if (!_end.IsEmpty)
        {
            _diagnostics.Error(
                statement.Keyword, "a program has only one 'end'", $"the first is at {_end.File.Path}:{_end.Line}");
            return;
        }

        _end = statement.Keyword;
        _entryText = statement.Operands;
        if (statement.Operands.IsEmpty)
        {
            _diagnostics.Error(
                _end, $"{_end.Quoted} takes the address of the first instruction", "for example, 'end main'");
            return;
        }

        _entry = Setting(statement.Operands, statement.Is(Syntax.Entry) ? Field.Word : Field.Address);
    }

    private void CheckNotEnded(in Statement statement)
    {
        if (!_end.IsEmpty && !Dialect.HasFrames && !_ranPastEnd)
        {
            _ranPastEnd = true;
            _diagnostics.Error(
                _end,
                $"'end' must be last in the {Dialect} dialect, "
                + $"but the program goes on at {statement.Keyword.File.Path}:{statement.Keyword.Line}",
                _dialect.Explanation);
        }
    }

    private void CheckEnded()
    {
        if (_end.IsEmpty)
        {
            SourceFile main = _files.Sources[0];
            int last = Array.FindLastIndex(main.Lines, line => !string.IsNullOrWhiteSpace(line)) + 1;
            _diagnostics.Add(last == 0
                ? new Diagnostic(main.Path, "the file is empty")
                : DiagnosticBag.At(
                    main.Line(last).Trim(),
                    "the program has no 'end'",
                    "name the first instruction in a last line such as 'end main'"));
        }
        else if (_symbols.Find(_entryText) is Label entry)
        {
            entry.IsCalled = true;
        }
    }
}
