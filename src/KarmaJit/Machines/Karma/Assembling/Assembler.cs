using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Assembles a program in one pass over its lines, and then fills in the addresses of labels.</summary>
internal sealed partial class Assembler
{
    private readonly ProgramFiles _files;
    private readonly SourceDialect _dialect;
    private readonly DiagnosticBag _diagnostics;
    private readonly LabelTable _labels;
    private readonly InstructionEncoder _instructions;
    private readonly Segment _code = new();
    private readonly Segment _constants = new();
    private readonly Segment _data = new();
    private readonly List<LabelUse> _uses = [];

    private Assembler(ProgramFiles files, SourceDialect dialect)
    {
        _files = files;
        _dialect = dialect;
        _diagnostics = files.Diagnostics;
        _labels = new LabelTable(dialect, _diagnostics);
        _instructions = new InstructionEncoder(dialect, _diagnostics);
    }

    private Dialect Dialect => _dialect.Dialect;

    private int Size => _code.Count + _constants.Count + _data.Count;

    /// <param name="files">The program.</param>
    /// <param name="chosen">The dialect, whatever the source suggests.</param>
    /// <param name="fallback">The dialect where the source does not settle it.</param>
    public static LoadedProgram Assemble(ProgramFiles files, Dialect? chosen, Dialect? fallback)
    {
        var assembler = new Assembler(files, SourceDialect.Of(files, chosen, fallback));
        foreach (ProgramFile file in files.InOrder)
        {
            assembler.Read(file);
        }

        return assembler.Link();
    }

    private void Read(ProgramFile file)
    {
        Semicolons semicolons = Dialect == Dialect.Early ? Semicolons.Comment : Semicolons.Text;
        for (int line = 1; line <= file.File.Lines.Length; line++)
        {
            var statement = new Statement(file.File.Line(line), semicolons);
            if (!statement.Label.IsEmpty)
            {
                _labels.Define(statement.Label.Slice(0, statement.Label.Length - 1));
            }

            if (!statement.Keyword.IsEmpty)
            {
                Read(statement, file);
            }

            if (Size > KarmaImage.MemoryWords)
            {
                _diagnostics.Error(
                    statement.Keyword, $"the program does not fit the {KarmaImage.MemoryWords} words of memory");
                _diagnostics.ThrowIfErrors();
            }
        }

        _labels.EndFile();
    }

    private void Read(in Statement statement, ProgramFile file)
    {
        string keyword = statement.Keyword.Text.ToLowerInvariant();
        if (Syntax.InstructionNamed(keyword) is { } info)
        {
            Begin(_code, statement, file);
            _code.Add(_instructions.Encode(info, statement, out Token label));
            if (!label.IsEmpty)
            {
                _uses.Add(new LabelUse(label, _code.Count - 1));
            }
        }
        else if (Array.IndexOf(Syntax.Types, keyword) is >= 0 and int type)
        {
            _constants.Add((uint)type);
            Begin(_constants, statement, file);
            new ConstantEncoder(_constants, _diagnostics).Encode((ConstantType)type, statement);
        }
        else if (!TryDirective(keyword, statement, file))
        {
            _labels.Bind(_code);
            Misuse.ReportUnknown(statement, _dialect, _diagnostics);
        }
    }

    /// <summary>Gives a segment's next word its label and its line.</summary>
    private void Begin(Segment segment, in Statement statement, ProgramFile file)
    {
        CheckNotEnded(statement);
        _labels.Bind(segment);
        segment.Mark(file.Index, statement.Keyword.Line);
    }

    private LoadedProgram Link()
    {
        // The labels that seem to be missing, and the end, may be in the file that could not be read.
        if (!_files.IsComplete)
        {
            _diagnostics.ThrowIfErrors();
        }

        _constants.Start = (uint)_code.Count;
        _data.Start = _constants.Start + (uint)_constants.Count;
        foreach (LabelUse use in _uses)
        {
            _code.Words[use.Word] |= _labels.Resolve(use.Name);
        }

        uint entry = ResolveEntry();
        _diagnostics.ThrowIfErrors();
        if (Dialect == Dialect.Early)
        {
            WarnOfMisplacedArguments();
        }

        uint[] words = new uint[Size];
        var lines = new SourceLine[_code.LineCount + _constants.LineCount + _data.LineCount];
        var labels = new List<SourceLabel>();
        int next = 0;
        foreach (Segment segment in (Segment[])[_code, _constants, _data])
        {
            segment.CopyTo(words);
            segment.Labels.ForEach(label => labels.Add(new SourceLabel(label.Name, label.Address)));
            for (int i = 0; i < segment.LineCount; i++)
            {
                lines[next++] = segment.Line(i);
            }
        }

        return new LoadedProgram(
            KarmaGuest.Instance,
            new KarmaImage(Dialect, words, (uint)_code.Count, (uint)_constants.Count, entry, _stack))
        {
            Map = new SourceMap(_files.Names.ToArray(), labels.ToArray(), lines),
            Sources = _files.Sources.ToArray(),
            Warnings = _diagnostics.Finish(),
        };
    }

    // The samples of the early specification make this mistake, and programs copy it from there.
    private void WarnOfMisplacedArguments()
    {
        bool[] seen = new bool[_code.Count];
        foreach (uint word in _code.Words)
        {
            if (Dialect.Decode(word) is { Opcode: Opcode.Calli, Address: uint function } && function < seen.Length
                && !seen[function]
                && Dialect.Decode(_code.Words[(int)function])
                    is { Opcode: Opcode.Loadr or Opcode.Loadr2, Source: KarmaMachine.StackPointer, Modifier: 1 })
            {
                seen[function] = true;
                SourceLine line = _code.Line((int)function);
                Token operands = new Statement(_files.Sources[line.File].Line(line.Line), Semicolons.Comment).Operands;
                _diagnostics.Warning(
                    operands, "this function begins by loading its return address", Misuse.FirstArgument);
            }
        }
    }

    private sealed record LabelUse(Token Name, int Word);
}
