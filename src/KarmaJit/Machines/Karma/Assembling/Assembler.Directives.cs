using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

// The lines that are neither instructions nor typed constants.
internal sealed partial class Assembler
{
    private Token _end;
    private Token _entryLabel;
    private uint _entry;
    private uint _stack = KarmaImage.DefaultStack;
    private Dialect? _declared;
    private bool _hasStack;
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
            case Syntax.Stack when _hasStack:
                _diagnostics.Error(statement.Keyword, "the stack is set twice");
                break;
            case Syntax.Stack:
                _stack = Word(statement);
                _hasStack = true;
                break;
            case Syntax.DataWord when Dialect.HasFrames:
                _labels.Bind(_data);
                _diagnostics.Error(statement.Keyword, "a framed image has no data segment", _dialect.Explanation);
                break;
            case Syntax.CodeWord or Syntax.ConstantWord or Syntax.DataWord:
                Segment segment =
                    keyword == Syntax.CodeWord ? _code : keyword == Syntax.ConstantWord ? _constants : _data;
                Begin(segment, statement, file);
                segment.Add(Word(statement));
                break;
            default:
                return false;
        }

        return true;
    }

    private uint Word(in Statement statement) =>
        (uint)Integers.InRange(statement.Operands, int.MinValue, uint.MaxValue, "a word", _diagnostics);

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
        const int Max = InstructionEncoder.MaxImmediate;
        Token operand = statement.Operands;
        if (!Integers.StartsLikeOne(operand.Span))
        {
            _diagnostics.Error(
                operand.IsEmpty ? statement.Keyword : operand,
                $"'{Syntax.HostCall}' takes the code of a system call that a host serves",
                $"for example, '{Syntax.HostCall} 200'");
            return;
        }

        long code = Integers.InRange(operand, ~Max, Max, "a system call's code", _diagnostics);

        // A number that was refused comes back as zero, too.
        bool isSound = Integers.Parse(operand.Span, out _, out ulong written) == Integers.Outcome.Sound;
        if (isSound && written == (ulong)code && Syntax.IsListed((Syscall)code))
        {
            _diagnostics.Error(operand, $"system call {code} is Karma's own", "choose any code but 0 and 100 to 105");
        }

        _instructions.HostCalls.Add(code);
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
        Token operand = statement.Operands.FirstWord(out Token rest);
        if (statement.Is(Syntax.Entry))
        {
            _entry = Word(statement);
        }
        else if (operand.IsEmpty || !rest.IsEmpty)
        {
            _diagnostics.Error(
                operand.IsEmpty ? _end : statement.Operands,
                "'end' takes the address of the first instruction",
                "for example, 'end main'");
        }
        else
        {
            _entry = _instructions.Address(operand, out _entryLabel);
        }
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

    private uint ResolveEntry()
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

        return _entryLabel.IsEmpty ? _entry : _labels.Resolve(_entryLabel);
    }
}
